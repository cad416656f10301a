input: tasks/index.html
output: phone.gif
device: iphone-se
outputWidth: 300
fps: 20
frame: true
steps:
  - type: { into: Add a task, text: "Try a phone\n" }
  - tap: Write the docs
  - wait: 1s
