// Lays out report.json. Every string in it is set as plain text.
#let report = json("report.json")
#let ink = rgb("#1f2933")
#let faint = rgb("#5f6b7a")
#let alert = rgb("#b3261e")

#set document(title: report.title)
#set text(font: report.fonts, size: 9pt, fill: ink, lang: "en", region: "gb")
#set par(leading: 0.6em)
#set page(width: report.page.at(0) * 1mm, height: report.page.at(1) * 1mm, margin: (x: 16mm, top: 16mm, bottom: 18mm), footer: context {
  set text(size: 7.5pt, fill: faint)
  grid(columns: (1fr, auto), gutter: 1em, report.title, [Page #counter(page).display("1 of 1", both: true)])
})
#show heading: set text(size: 12.5pt)
#show heading: set block(above: 1.5em, below: 0.8em)

#let swatch(colour) = box(width: 0.75em, height: 0.75em, radius: 1pt, fill: rgb(colour)) + h(0.45em)

#let data-table(data) = {
  set text(size: 8pt)
  // A column of long names must wrap, or it would squeeze the others off the page.
  let width(i, column) = {
    let longest = calc.max(0, ..data.rows.map(row => row.at(i).clusters().len()))
    if column.wide or longest > 32 { 1fr } else { auto }
  }
  block(above: 1.2em, below: 1.4em, breakable: data.rows.len() > 12, table(
    columns: data.columns.enumerate().map(((i, column)) => width(i, column)),
    align: (x, y) => if data.columns.at(x).right { right } else { left },
    inset: (x: 5pt, y: 3.5pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.3pt + rgb("#d5dae0") }),
    table.header(..data.columns.map(column => strong(column.title))),
    ..for (i, row) in data.rows.enumerate() {
      let colour = data.colours.at(i, default: none)
      ([#if colour != none { swatch(colour) }#row.first()], ..row.slice(1).map(cell => [#cell]))
    },
  ))
}

#let content(data) = if data.kind == "table" {
  data-table(data)
} else if data.kind == "figure" {
  block(breakable: false, {
    image(bytes(data.svg), format: "svg", alt: data.caption)
    text(size: 7.5pt, fill: faint, data.caption)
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

#if not report.plain {
  block(text(size: 18pt, strong(report.title)))
  block(text(fill: faint, report.subtitle))
}

#for section in report.sections {
  if section.sheet_size != none {
    let (width, height) = section.sheet_size.map(length => length * 1mm)
    let drawn = image(bytes(section.blocks.first().svg), format: "svg", width: width, height: height)
    page(width: width, height: height, margin: 0mm, footer: none, place(drawn))
  } else if section.landscape {
    page(flipped: true, body(section))
  } else {
    if section.own_page { pagebreak(weak: true) }
    body(section)
  }
}
