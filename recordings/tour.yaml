input: tour/index.html
output: tour.mp4
size: 1280x720
fps: 60
setup:
  - click: Got it
steps:
  - wait: 1s
  - scroll: '#route'
  - highlight: '#route li:nth-child(2)'
  - scroll: { to: bottom, duration: 2s }
  - wait: 1s
