# Set PASSWORD in the environment before you run it. Any will do.
input: node_modules/startbootstrap-sb-admin-2/login.html
output: phone.mp4
device: iphone-se
block: [fonts.googleapis.com, source.unsplash.com]
typingSpeed: 18
frame: { padding: 20, background: ['#c7d2fe', '#fbcfe8'] }
steps:
  - wait: 0.3s
  - type: { into: Enter Email Address..., text: demo@example.com }
  - type: { into: Password, text: '${PASSWORD}' }
  - tap: Login
  - wait: 0.6s
  - tap: '#sidebarToggleTop'
  - wait: 0.4s
  - tap: '#alertsDropdown'
  - wait: 1.2s
  - tap: '#alertsDropdown'
  - swipe: { from: { x: 200, y: 640 }, to: { x: 200, y: 20 }, duration: 0.8s }
  - tap: { x: 291, y: 152 }
  - wait: 1.5s
