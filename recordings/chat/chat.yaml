input: http://127.0.0.1:${PORT}/
server: node server.js
size: 560x240
fps: 25
steps:
  - type: { into: Ask anything, text: "Is this in real time?\n" }
  - waitFor: its pictures.
  - wait: 1s
