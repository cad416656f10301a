input: excalidraw.html
output: sketch.mp4
size: 1000x620
seed: 1
keys: true
frame: { address: localhost:3000, background: ['#6965db', '#22b8cf'] }
theme: { highlight: { color: '#6965db' } }
setup:
  - waitFor: Library
steps:
  - wait: 0.3s
  - click: Rectangle
  - drag: { from: { x: 290, y: 217 }, to: { x: 470, y: 322 }, duration: 0.6s }
  - press: Enter
  - type: Page
  - press: Escape
  - wait: 1s
  - caption: Every tool has a key
  - press: o
  - drag: { from: { x: 660, y: 205 }, to: { x: 860, y: 335 }, duration: 0.6s }
  - press: Enter
  - type: Video
  - press: Escape
  - wait: 1s
  - caption: Arrows stay attached
  - press: a
  - drag: { from: { x: 475, y: 270 }, to: { x: 655, y: 270 }, duration: 0.6s }
  - wait: 0.3s
  - drag: { from: { x: 760, y: 305 }, to: { x: 800, y: 460 } }
  - wait: 0.5s
  - caption: ''
  - press: Control+z
  - wait: 1.5s
