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
      - file: chapters/intervals
      - file: chapters/real_data
      - file: chapters/outbreaks
      - file: chapters/own_data
      - file: chapters/what_to_report
  - caption: Using the book
    chapters:
      - file: chapters/rerun
      - file: chapters/build_on
      - file: chapters/files
      - file: chapters/capstone
      - file: chapters/instructors
  - caption: Reference
    chapters:
      - file: chapters/notation
      - file: chapters/results
      - file: chapters/api
      - file: chapters/references
