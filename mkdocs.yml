# `mkdocs serve` shows the manual, and `mkdocs build --strict` writes it to site/. The hook finds the pages.
site_name: cgf-pipeline
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /files/
hooks: [docs/make_site.py]
watch: [README.md, pipeline]
theme:
  name: material
  font: false # its fonts would come from a CDN
  features: [content.code.copy, navigation.footer, search.highlight]
validation:
  anchors: warn
plugins:
  - search:
      separator: '[\s\-_.,()]+'
markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
