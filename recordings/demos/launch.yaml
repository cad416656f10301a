input: excalidraw.html
size: 1200x720
seed: 1
canvas: 1920x1080
output:
  - launch.mp4
  - launch.vtt
  - { file: launch-square.mp4, canvas: 1080x1080 }
  - { file: launch-tall.mp4, canvas: 1080x1920 }
frame: { address: localhost:3000, padding: 44, radius: 12, background: ['#4f46e5', '#0891b2'] }
zoom: auto
voice: en_US-ljspeech-medium.onnx
before: node make-music.js
audio: { file: music.wav, volume: 0.5, fadeIn: 0.5s, fadeOut: 2s }
setup:
  - waitFor: Library
  - click: { x: 900, y: 580 }
steps:
  - chapter: Draw
  - say: { text: Here is a diagram in twenty seconds., wait: false }
  - card: { title: Sketch it out, subtitle: A diagram in twenty seconds }
  - caption: Draw a shape, and name it
  - say: { text: 'Draw a shape, and type its name.', wait: false }
  - press: r
  - drag: { from: { x: 330, y: 290 }, to: { x: 530, y: 410 } }
  - press: Enter
  - type: { text: Page, speed: 5 }
  - press: Escape
  - wait: 0.7s
  - press: o
  - drag: { from: { x: 740, y: 280 }, to: { x: 960, y: 420 } }
  - press: Enter
  - type: { text: Film, speed: 5 }
  - press: Escape
  - wait: 0.8s
  - caption: Arrows stay attached
  - say: { text: 'Join them, and the arrow follows.', wait: false }
  - press: a
  - drag: { from: { x: 535, y: 350 }, to: { x: 735, y: 350 }, duration: 0.6s }
  - drag: { from: { x: 850, y: 385 }, to: { x: 880, y: 540 } }
  - click: { x: 640, y: 600 }
  - chapter: Share
  - card: { title: Share it, duration: 1.6s }
  - caption: Export in light or dark
  - say: { text: 'Then export it, in light or dark.', wait: false }
  - press: Control+Shift+e
  - wait: 0.6s
  - click: '#exportDarkModeSwitch'
  - wait: 0.3s
  - hover: { role: button, name: Export to SVG }
  - wait: 0.7s
  - say: { text: 'This film is one scene, and one command.', wait: false }
  - card: { page: launch-end.html, title: npx pagereel run launch.yaml, duration: 3.5s }
