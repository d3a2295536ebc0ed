site_name: tadpso-adapters
site_dir: out/site
use_directory_urls: false
theme: readthedocs
not_in_nav: reports/*
validation:
  anchors: warn
  unrecognized_links: warn
nav:
  - index.md
  - Tutorials: [tutorial-tuning.md, tutorial-comparing.md]
  - Guides: [optuna.md, experience.md, pruning.md, summary.md, nevergrad.md, minimize.md, costly-runs.md, core.md, swarms.md, variants.md, arena.md]
  - Background: [auto.md, algorithms.md, paper.md, results.md, architecture.md]
  - reference.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
              warn_unknown_params: false # a class documents the arguments of its constructor
