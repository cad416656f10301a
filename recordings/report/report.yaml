# The project's pagereel.yaml makes the report first.
input: ../tasks-comparison/index.html
output: report.png
size: 1100x700
steps:
  - wait: 0.5s
