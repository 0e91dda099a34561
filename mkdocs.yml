# `make docs` builds the manual, the studies and the library's reference into build/site.
site_name: notchfe
docs_dir: .
site_dir: build/site
use_directory_urls: false  # so that it opens from the disk
strict: true
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
  absolute_links: warn
not_in_nav: |
  /studies/*/
# The theme's own files are under /assets.
exclude_docs: |
  /*
  !/README.md
  !/assets/
  !/search/
  !/docs/
  !/examples/
  !/studies/
  *.template
  *.pyc
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [pymdownx.superfences, tables]
plugins:
  - same-dir
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_source: false
            show_root_toc_entry: false
            show_signature_annotations: true
nav:
  - README.md
  - Start:
      - docs/tutorial.md
      - docs/research.md
      - docs/results.md
      - docs/warnings.md
  - Parts and loads:
      - docs/shaft.md
      - docs/features.md
      - docs/case-file.md
      - docs/materials.md
      - docs/own-geometry.md
      - docs/sharp-corners.md
      - docs/outside-results.md
      - docs/histories.md
      - docs/tables.md
  - Tasks:
      - docs/reference.md
      - docs/sweeps.md
      - docs/fitting.md
      - docs/calibrating.md
      - docs/studies.md
      - The built-in studies: studies/README.md
  - Methods:
      - docs/methods.md
      - docs/methods/auto.md
      - docs/methods/din743.md
      - docs/methods/shigley.md
      - docs/methods/tcd.md
      - docs/methods/criteria.md
      - docs/methods/local-strain.md
      - docs/methods/sed.md
      - docs/methods/gradient.md
      - docs/methods/critical-volume.md
      - docs/methods/mwcm-nominal.md
      - docs/plasticity.md
  - Evidence:
      - docs/validation.md
      - docs/published-methods.md
      - docs/benchmarks.md
      - docs/theory.md
      - docs/solver-3d.md
      - docs/references.md
  - Library:
      - docs/library.md
      - docs/api/notchfe.md
      - docs/api/shapes.md
      - docs/api/materials.md
      - docs/api/fields.md
      - docs/api/fatigue.md
      - docs/api/plots.md
      - docs/architecture.md
