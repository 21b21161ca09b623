title: The Gini coefficient of small counts
author: the ztpgini developers
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: force
  run_in_temp: true # Chapters that write files leave none in the book's folder.
  stderr_output: warn
  timeout: 1800

# Set the address, and every chapter gains launch buttons. The Pages workflow supplies its own.
repository:
  url: ""
  branch: main

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org

parse:
  myst_enable_extensions: [dollarmath]

html:
  extra_footer: An independent companion to Vila and Saulo (2025). MIT licence.

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - ztpgini.book._sphinx
  config:
    include_patterns: [chapters, "chapters/*"]
    html_static_path: [chapters/_static]
    html_css_files: [book.css]
    html_favicon: chapters/_static/icon.svg
    html_context: { default_mode: auto } # Light or dark, as the device is. Unset, it logs an error.
    html_theme_options:
      navbar_persistent: [] # Without it, the phone menu is dead and the search bar doubled.
      use_fullscreen_button: false
    # The explorers bring their own HTML, so no widget manager is fetched from another host.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_typehints: none
    autodoc_member_order: bysource
    myst_heading_anchors: 3 # Lets a link name a section.
    default_role: literal
    napoleon_custom_sections: [[Attributes, params_style]] # Lets one entry name several.
    napoleon_use_param: false
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:(class|exc|obj)", ".*"]] # Types that other projects document.
