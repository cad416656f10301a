input: tasks/index.html
output: tasks.gif
size: 640x360
fps: 25
frame: { title: Tasks }
steps:
  - type: { into: '#title', text: Record the demo }
  - press: Enter
  - wait: 0.4s
  - caption: Real clicks, at exact times
  - click: Write the docs
  - click: Record the demo
  - highlight: '#progress'
