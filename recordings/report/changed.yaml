# The README's scene on a changed page, so that the report has something to show.
input: ../tasks/index.html
size: 640x360
fps: 25
frame: { title: Tasks }
inject: changed.css
include: ../tasks.yaml
