# The manual's pictures. `npm run pictures` makes those that are out of date. The demos need the npm registry,
# and the launch film needs the Piper voice of its recipe.
scenes:
  - recordings/tasks.yaml
  - { file: recordings/tutorial/demo.yaml, name: tutorial }
  - recordings/members/invoices.yaml
  - recordings/invite/invite.yaml
  - recordings/phone.yaml
  - { file: recordings/logo.yaml, width: 480, fps: 25 }
  - file: recordings/live.yaml
    name: replayed
    input: recordings/tour/index.html
    output: docs/pictures/{name}.webp
  - { file: recordings/chat/chat.yaml, server: node recordings/chat/server.js 5180 }
  - recordings/orders/orders.yaml
  - # What the trace of recordings/playwright/tasks.spec.js does.
    name: planning
    input: recordings/tasks
    size: 640x360
    fps: 25
    steps:
      - wait: 0.5s
      - caption: Add a task
      - type: { into: { placeholder: Add a task }, text: Film the test, replace: true }
      - press: Enter
      - caption: Tick it off
      - click: { target: { role: checkbox, name: Film the test } }
      - wait: 1.9s
  - # What recordings/from-code.js does.
    name: from-code
    input: recordings/tasks
    size: 640x360
    fps: 20
    steps:
      - type: { into: Add a task, text: "Plan\n" }
      - type: { into: Add a task, text: "Build\n" }
      - caption: { text: That makes 4 tasks, duration: 1.5s }
  - {
      file: recordings/docs-site/demos/add.yaml,
      name: docs-site,
      locale: de,
      colorScheme: dark,
      size: 480x240,
      fps: 15,
    }
  - file: recordings/report/report.yaml
    # The sides differ, so the comparison exits with 3.
    before: node dist/cli/main.js compare recordings/tasks.yaml recordings/report/changed.yaml --out recordings/tasks-comparison || exit 0
    output: docs/pictures/{name}.png
  - &demo
    file: recordings/demos/sketch.yaml
    name: demo-sketch
    before: cd recordings/demos && npm install --ignore-scripts --no-package-lock --no-audit --no-fund
    fps: 25
    outputWidth: 800
  - {
      <<: *demo,
      file: recordings/demos/api.yaml,
      name: demo-api,
      crf: 12,
      output: 'docs/pictures/{name}.webp',
    }
  - <<: *demo
    file: recordings/demos/phone.yaml
    name: demo-phone
    outputWidth: 330
    crf: 12
    output: docs/pictures/{name}.webp
  - file: recordings/demos/launch.yaml
    name: demo-launch
    before: cd recordings/demos && npm install --ignore-scripts --no-package-lock --no-audit --no-fund && node make-music.js
    canvas: 640x360
    fps: 12
    crf: 25
    # The sound needs an output that can hold it.
    output: ['docs/pictures/{name}.webp', 'recordings/demos/{name}.mp4']
defaults: { strict: true }
strings:
  en: { PASSWORD: not-a-real-one, PORT: 5180 }
  de: { field: Neue Notiz, note: Milch kaufen, add: Hinzufügen, about: Eine Notiz wird hinzugefügt }
output: docs/pictures/{name}.gif
embeds: false
