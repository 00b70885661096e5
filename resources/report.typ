// Lays out the data that reports/writers/pdf.py makes. Every string in it is set as plain text.
#let report = json(bytes(sys.inputs.data))
#let ink = rgb("#1f2933")
#let faint = rgb("#5f6b7a")
#let accent = rgb("#17496b")
#let alert = rgb("#b3261e")
#let rule = rgb("#d5dae0")
#let wash = rgb("#f1f4f7")
#let (side, above, below) = report.margins.map(length => length * 1mm)

#set document(title: report.title)
#set text(font: report.fonts, size: 9pt, fill: ink, lang: "en", region: "gb")
#set par(leading: 0.6em)
#set page(
  width: report.page.at(0) * 1mm,
  height: report.page.at(1) * 1mm,
  margin: (x: side, top: above, bottom: below),
  footer: context {
    set text(size: 7.5pt, fill: faint)
    grid(columns: (1fr, auto), gutter: 2em, report.footer, [Page #counter(page).display("1 of 1", both: true)])
  },
)
#set heading(numbering: if report.plain { none } else { "1 " })
#show heading: set text(size: 13pt, fill: accent)
#show heading: set block(above: 1.7em, below: 0.85em)

#let swatch(colour) = box(width: 0.75em, height: 0.75em, radius: 1pt, fill: rgb(colour)) + h(0.45em)
#let small(words) = text(size: 7.5pt, fill: faint, words)

#let lead-in(title, note) = {
  if title != "" { block(sticky: true, above: 1.5em, below: 0.7em, text(size: 9.5pt, strong(title))) }
  if note != "" { block(sticky: true, below: 0.7em, small(note)) }
}

#let data-table(data) = {
  lead-in(data.title, data.note)
  set text(size: 8pt)
  let last = data.rows.len()
  let is-total(y) = data.has_total and y == last
  block(above: 0.8em, below: 1.6em, breakable: not data.is_short, table(
    columns: data.columns.map(column => column.width * 1mm),
    align: (x, y) => (if data.columns.at(x).right { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (
      left: data.padding * 1mm,
      right: (data.padding + if data.columns.at(x).right { data.gap } else { 0 }) * 1mm,
      y: 3.5pt,
    ),
    fill: (x, y) => if y == 0 { wash },
    stroke: (x, y) => (bottom: if y == 0 or is-total(y + 1) { 0.7pt + ink } else { 0.3pt + rule }),
    table.header(..data.columns.map(column => strong(column.title))),
    ..for (i, row) in data.rows.enumerate() {
      let colour = data.colours.at(i, default: none)
      let cells = ([#if colour != none { swatch(colour) }#row.first()], ..row.slice(1))
      cells.map(cell => table.cell(breakable: false, if is-total(i + 1) { strong(cell) } else { cell }))
    },
  ))
}

#let tiles(data) = block(above: 1.4em, below: 1.6em, grid(
  columns: (1fr,) * data.across,
  gutter: 2mm,
  ..data.tiles.map(tile => grid.cell(
    fill: if tile.alert { alert.lighten(90%) } else { wash },
    inset: 3mm,
    stack(spacing: 2.6mm, small(tile.label), text(size: 13pt, fill: if tile.alert { alert } else { accent }, strong(tile.value))),
  )),
))

#let content(data) = if data.kind == "table" {
  data-table(data)
} else if data.kind == "tiles" {
  tiles(data)
} else if data.kind == "bullets" {
  lead-in(data.title, "")
  list(tight: false, spacing: 0.8em, ..data.items)
} else if data.kind == "figure" {
  block(breakable: false, below: 1.6em, {
    block(below: 0.6em, image(bytes(data.svg), format: "svg", alt: data.caption))
    small(data.caption)
  })
} else if data.alert {
  block(width: 100%, inset: 8pt, radius: 2pt, fill: alert.lighten(90%), text(fill: alert, strong(data.text)))
} else {
  par(data.text)
}

#let body(section) = {
  heading(section.title)
  section.blocks.map(content).join()
}

#let front-page = {
  if report.logo != none {
    align(right, image(bytes(report.logo.png), format: "png", width: report.logo.width * 1mm, alt: "Logo"))
  }
  v(if report.has_long_contents { 50mm } else { 8mm })
  block(below: 8mm, text(size: 22pt, fill: accent, strong(report.title)))
  grid(
    columns: (1fr, 1fr),
    stroke: 0.4pt + faint,
    inset: 2.6mm,
    ..report.facts.map(((caption, entry)) => stack(spacing: 2.2mm, small(caption), text(size: 10pt, entry + "\u{a0}"))),
  )
  if report.has_long_contents { pagebreak() } else { v(4mm) }
  show outline.entry: set block(above: 0.95em)
  outline(title: "Contents")
  if report.remark != "" { block(above: 1.6em, small(report.remark)) }
  pagebreak(weak: true)
}

#if not report.plain { front-page }

#for section in report.sections {
  if section.sheet_size != none {
    let (width, height) = section.sheet_size.map(length => length * 1mm)
    let drawn = image(bytes(section.blocks.first().svg), format: "svg", width: width, height: height, alt: section.title)
    page(width: width, height: height, margin: 0mm, footer: none, place(drawn))
  } else if section.landscape {
    page(flipped: true, body(section))
  } else {
    if section.own_page { pagebreak(weak: true) }
    body(section)
  }
}
