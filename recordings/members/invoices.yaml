input: index.html
output: invoices.gif
size: 640x280
frame: { address: app.example/invoices }
include: login.yaml
steps:
  - click: April
  - wait: 1.5s
