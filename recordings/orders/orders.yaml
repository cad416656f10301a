input: index.html
size: 480x230
fps: 20
duration: 2.5s
latency: 1.5s
