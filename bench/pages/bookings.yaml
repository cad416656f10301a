# The demo that bench/demo.js times. bench/rivals/playwright.js does the same steps.
input: bookings.html
size: 1280x720
duration: 20s
zoom: auto
frame: { address: ferry.example/bookings, background: ['#0b7a75', '#f2b544'] }
steps:
  - caption: This week's crossings
  - wait: 2s
  - caption: Book another
  - click: New booking
  - wait: 0.6s
  - type: { into: '#party', text: Island bird watchers }
  - type: { into: '#fare', text: '950' }
  - click: { target: { role: button, name: Book, exact: true } }
  - wait: 2.5s
  - caption: All of them in one table
  - scroll: { to: bottom, duration: 2s }
  - scroll: { to: top, duration: 1.5s }
  - caption: Look one up
  - type: { into: '#filter', text: Island }
  - wait: 2s
