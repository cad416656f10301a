input: notes.html
alt: ${about}
steps:
  - type: { into: '${field}', text: '${note}' }
  - click: ${add}
  - wait: 1s
