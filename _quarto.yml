# The one description of the report. Each page is made by the notebook of the same name.
# A build fills in the study's title and language, repeats group.qmd for each group, drops the
# chapters whose tables the study lacks, and writes the result to source/ in the output folder,
# where `quarto render` works. The embedded fallback reads that same file.
project:
  type: book
  resources: [assets/**]

book:
  title: fertsync
  output-file: report
  search: false # Quarto's needs a web server; ours, in report.js, works from a folder
  page-navigation: true
  chapters:
    - index.qmd
    - method.qmd
    - cohorts.qmd
    - comparison.qmd
    - accuracy.qmd
    - foreign.qmd
    - births.qmd
    - bayes.qmd
    - population.qmd
    - hindcast.qmd
    - part: groups
      chapters: [group.qmd]
    - part: reference
      chapters: [data.qmd, references.qmd]

language:
  ja: {crossref-ch-prefix: 章} # Quarto's own is チャプター

number-depth: 1
html-table-processing: none # each table comes ready-made for both formats
filters: [notes.lua]

format:
  html:
    css: assets/report.css
    include-in-header: scripts.html
    html-math-method: mathml
    toc: false
  typst:
    template: report.typ
    font-paths: [assets/fonts]
