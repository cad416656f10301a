setup:
  - type: { into: E-mail, text: demo@example.com }
  - type: { into: Password, text: '${PASSWORD}' }
  - click: Sign in
  - waitFor: Your invoices
