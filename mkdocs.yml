site_name: xlportfolio
site_description: Find where a limited budget does the most good, from an Excel workbook.
copyright: BSD 3-Clause licence. The xlportfolio authors.
site_dir: build/site
use_directory_urls: false  # so that the built pages also open from a folder

theme:
  name: mkdocs
  highlightjs: false  # it would be fetched from another host

exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guide:
      - guide/install.md
      - guide/tutorial.md
      - guide/your-list.md
      - guide/criteria.md
      - guide/results.md
      - guide/net-zero.md
      - guide/what-if.md
      - guide/approve.md
      - guide/later.md
      - guide/trade-offs.md
      - guide/suppliers.md
      - guide/network.md
      - guide/functions.md
      - guide/troubleshooting.md
  - Reference:
      - Models and methods:
          - Selection: reference/selection.md
          - Results over time: reference/pathway.md
          - The approved plan: reference/approval.md
          - Risks and Confidence: reference/risk.md
          - Weights: reference/weights.md
          - Ranking: reference/ranking.md
          - Sensitivity: reference/sensitivity.md
          - Stages: reference/stages.md
          - Uncertainty: reference/uncertainty.md
          - Pareto fronts: reference/pareto.md
          - Robustness: reference/robustness.md
          - Suppliers: reference/suppliers.md
          - Tenders: reference/tenders.md
          - Network design: reference/network.md
          - The network model: reference/network-model.md
      - Formats:
          - The workbook: reference/workbook.md
          - Portfolio sheets: reference/sheets-portfolio.md
          - Supplier sheets: reference/sheets-suppliers.md
          - Network sheets: reference/sheets-network.md
          - Your own sheet: reference/own-sheet.md
          - How input is read: reference/reading.md
      - Interfaces:
          - Commands and JSON: reference/commands.md
          - Python: reference/python.md
          - Buttons and functions: reference/excel.md
          - Slides: reference/slides.md
          - The interactive page: reference/explorer.md
      - Architecture: reference/architecture.md
      - The add-in: reference/addin.md
      - The installer: reference/installer.md
      - For IT departments: reference/it.md
      - Benchmarks: reference/benchmarks.md
      - References: reference/references.md
  - Contributing: CONTRIBUTING.md
