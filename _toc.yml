format: jb-book
root: chapters/index
parts:
  - caption: The paper
    chapters:
      - file: chapters/motivation
      - file: chapters/ztp
      - file: chapters/gini
      - file: chapters/estimator
      - file: chapters/technical
      - file: chapters/bias
      - file: chapters/corrected
      - file: chapters/simulation
      - file: chapters/conclusions
  - caption: Past the paper
    chapters:
      - file: chapters/closed_form
      - file: chapters/exact_study
      - file: chapters/unbiased
      - file: chapters/wrong_model
  - caption: "Past the paper: real counts"
    chapters:
      - file: chapters/real_data
      - file: chapters/own_data
      - file: chapters/files
      - file: chapters/intervals
  - caption: Using the book
    chapters:
      - file: chapters/rerun
      - file: chapters/capstone
      - file: chapters/instructors
      - file: chapters/publishing
  - caption: Reference
    chapters:
      - file: chapters/notation
      - file: chapters/results
      - file: chapters/api
      - file: chapters/performance
      - file: chapters/references
