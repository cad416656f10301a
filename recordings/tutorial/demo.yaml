input: index.html
output: demo.gif
size: 640x360
fps: 20
keys: true
zoom: auto
frame: { address: shop.example, background: ['#6366f1', '#ec4899'] }
steps:
  - wait: 0.5s
  - caption: Add what you need
  - type: { into: What to buy, text: Milk }
  - wait: 0.4s
  - press: Enter
  - wait: 1.5s
