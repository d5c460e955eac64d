// Lays out the blocks of blocks.py. They arrive as JSON, whose strings are never read as markup.

#let data = json(bytes(sys.inputs.document))
#let (brand, muted, rule) = (rgb("#17375e"), rgb("#56616f"), 0.4pt + rgb("#b8c0ca"))

#let scripts = (
  "Arabic", "Armenian", "Bengali", "Devanagari", "Ethiopic", "Georgian", "Gujarati", "Gurmukhi",
  "Hebrew", "Kannada", "Khmer", "Lao", "Malayalam", "Myanmar", "Oriya", "Sinhala", "Tamil",
  "Telugu", "Thaana", "Thai", "Tifinagh",
)
#let fonts(han) = (
  "Noto Sans",
  ..scripts.map(script => "Noto Sans " + script),
  "Noto Serif Tibetan",
  "Noto Sans CJK " + han,
  "DejaVu Sans",
)

#set document(title: data.title, date: none)
#set text(font: fonts("SC"), size: 10pt, lang: data.language, hyphenate: false)
#set par(leading: 0.75em, spacing: 1.3em)
#set page(paper: "a4", margin: 22mm, footer: context {
  if counter(page).final().first() > 1 {
    align(right, text(8pt, muted, counter(page).display("1 / 1", both: true)))
  }
})
#show title: set text(18pt, brand)
#show heading: set text(12pt, brand)
#show heading: set block(above: 2em, below: 1em)

#let kana = regex("[\p{Hiragana}\p{Katakana}]")
#let run-of(letters) = regex(
  "[\p{Latin}\p{Greek}\p{Cyrillic}[:digit:][:punct:]]{" + str(letters) + ",}",
)

#let shaped(words, longest: 70) = {
  // Japanese gives some Chinese characters other shapes, and its kana give it away.
  set text(font: fonts("JP")) if words.contains(kana)
  if words.len() >= longest and words.contains(run-of(longest)) {
    // So long a word may break anywhere, rather than run out of its column.
    show run-of(longest): word => word.text.clusters().join(box())
    words
  } else { words }
}

#let rows-of(it) = {
  set text(8.5pt)
  set par(leading: 0.6em)
  let letters = it.shares.map(share => calc.max(8, int(95 * share / it.shares.sum())))
  let cells(row) = row.zip(letters).map(((cell, most)) => shaped(cell, longest: most))
  table(
    columns: it.shares.map(share => share * 1fr),
    stroke: (x, y) => (bottom: rule),
    inset: (x, y) => (left: 0pt, right: 8pt, top: 5pt, bottom: if y > 0 { it.padding * 1pt } else { 5pt }),
    table.header(..it.header.map(cell => text(muted, weight: "bold", cell))),
    ..it.rows.map(cells).flatten(),
  )
}

#let facts-of(it) = table(
  columns: (1fr, 3fr),
  stroke: (x, y) => (bottom: rule),
  inset: (left: 0pt, right: 8pt, y: 6pt),
  ..it.rows.map(((label, value)) => (text(muted, label), shaped(value, longest: 55))).flatten(),
)

#let letterhead-of(it) = block(width: 100%, stroke: (bottom: rule), inset: (bottom: 12pt), grid(
  columns: (1fr, auto),
  column-gutter: 16pt,
  align: horizon,
  stack(
    spacing: 9pt,
    text(14pt, brand, weight: "bold", shaped(it.name, longest: 36)),
    ..if it.address != "" { (text(8.5pt, muted, shaped(it.address)),) },
  ),
  if it.logo != none {
    context {
      let logo = image.with(bytes(it.logo), alt: it.name)
      if measure(logo(height: 18mm)).width > 55mm { logo(width: 55mm) } else { logo(height: 18mm) }
    }
  },
))

#let lay(it) = {
  if it.kind == "body" { par(shaped(it.text)) }
  else if it.kind == "strong" { par(strong(shaped(it.text, longest: 60))) }
  else if it.kind == "aside" { par(text(muted, shaped(it.text))) }
  else if it.kind == "title" { title(shaped(it.text, longest: 36)) }
  else if it.kind == "heading" { heading(shaped(it.text, longest: 50)) }
  else if it.kind == "space" { v(it.points * 1pt) }
  else if it.kind == "together" { block(breakable: false, it.blocks.map(lay).join()) }
  else if it.kind == "letterhead" { letterhead-of(it) }
  else if it.kind == "facts" { facts-of(it) }
  else if it.kind == "table" { rows-of(it) }
  else { panic("unknown block", it.kind) }
}

#data.blocks.map(lay).join()
