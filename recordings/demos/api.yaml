input: swagger.html
output: api.mp4
size: 1000x620
zoom: auto
frame: { address: api.example.com/docs, dark: true, background: ['#0f172a', '#0f766e'] }
theme:
  caption: { background: '#0f766e' }
  highlight: { color: '#14b8a6' }
steps:
  - wait: 0.4s
  - caption: Pick an endpoint
  - click: Look a planet up
  - wait: 0.5s
  - scroll: Try it out
  - caption: Fill it in
  - click: Try it out
  - type: { into: name, text: saturn, speed: 8 }
  - wait: 0.3s
  - caption: ''
  - click: Execute
  - waitFor: Response body
  - scroll: .live-responses-table .highlight-code
  - move: { x: 520, y: 320 }
  - caption: Read the real answer
  - highlight: { target: .live-responses-table .highlight-code, duration: 1.8s }
  - wait: 0.4s
