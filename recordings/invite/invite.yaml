input: index.html
output: invite.gif
size: 800x500
fps: 20
crop: { to: .card, padding: 24 }
redact: { pattern: '\S+@\S+', style: blur }
seamless: true
steps:
  - type: { into: E-mail address, text: guest@example.com }
  - click: Invite
  - wait: 1s
