# The manual as a site: `make docs` builds it into out/site.
site_name: orograph
site_dir: out/site
use_directory_urls: false  # So that its links also work from a disk.

theme:
  name: readthedocs
  highlightjs: false  # It would be loaded from the network.
  navigation_depth: 2

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - Guide:
      - guide.md
  - Recipes:
      - recipes.md
      - jobs.md
  - "Reference: commands and data":
      - flags.md
      - runs.md
      - input.md
      - lakes.md
      - limits.md
      - glossary.md
  - "Reference: methods":
      - landscapes.md
      - stability.md
      - similar.md
      - map.md
      - time.md
      - islands.md
      - noderank.md
      - pag.md
      - communities.md
  - "Reference: results":
      - reports.md
      - map-page.md
      - explain.md
      - export.md
  - "Reference: Spark and the project":
      - spark.md
      - cluster.md
      - architecture.md
      - benchmarks.md
      - landscape-studies.md
      - development.md

extra_css:
  - site.css
