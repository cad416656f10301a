# The baseline beside this file was stored by release 22b091f. Never renew it.
input: page.html
size: 160x100
fps: 5
click: '#low'
frame: { padding: 8 }
steps:
  - click: '#next'
  - zoom: '#next'
  - move: { x: 10, y: 90 }
