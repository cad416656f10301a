# With no duration, an SVG is recorded for exactly one loop.
input: logo.svg
output: [logo.gif, logo.mp4]
width: 720
fps: 50
