scenes: [demos/*.yaml]
defaults: { size: 480x240, fps: 15 }
variants: { colorScheme: [light, dark], locale: [en, de] }
strings:
  en: { field: New note, note: Buy milk, add: Add, about: A note is added }
  de: { field: Neue Notiz, note: Milch kaufen, add: Hinzufügen, about: Eine Notiz wird hinzugefügt }
output: media/{name}.{locale}.{colorScheme}.mp4
