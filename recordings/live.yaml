input: ${SITE}
size: 1280x720
outputWidth: 560
fps: 20
steps:
  - wait: 1s
  - scroll: { to: bottom, duration: 3s }
  - wait: 1s
