site_name: btb-exact
site_dir: build/site
strict: true
# Plain file names and no web fonts, so that the site works from a folder, offline.
use_directory_urls: false
exclude_docs: hooks.py
hooks: [docs/hooks.py]
extra_css: [site.css]

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: null
            extensions: ["docs/hooks.py:FenceExamples"]
            filters: public
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_root_members_full_path: true
            show_source: false

nav:
  - Home: README.md
  - tutorial.md
  - concepts.md
  - Solving:
      - commands.md
      - python.md
      - adapters.md
      - explain.md
      - audit.md
      - model-files.md
      - certificates.md
      - api.md
  - The paper:
      - findings.md
      - proofs.md
      - sharper-bounds.md
      - property-testing.md
      - measure.md
      - experiments.md
      - compare.md
      - floating-point.md
  - How it works:
      - method.md
      - engines.md
      - fast-route.md
      - architecture.md
      - benchmarks.md
      - CONTRIBUTING.md
      - CHANGELOG.md
