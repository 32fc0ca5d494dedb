// Sets what report/paper.py gives it. Every string is shown as it is.
#let paper = json(bytes(sys.inputs.paper))
#let (ink, soft, rule) = (rgb("#1f2933"), rgb("#52606d"), rgb("#d9dee3"))
#let (navy, blue, alarm) = (rgb("#12344d"), rgb("#0072b2"), rgb("#b42318"))
#let small(body) = text(size: 7.3pt, fill: soft, body)

#set document(title: (paper.stamp, paper.title, paper.subtitle).filter(x => x != "").join(": "), date: none)
#set text(font: ("Source Sans Pro", "DejaVu Sans"), size: 9.5pt, fill: ink, lang: "en", region: "AU", ligatures: false)
#set par(leading: 0.5em, spacing: 0.8em)
#set block(spacing: 9pt)
#set page(
  paper: "a4",
  margin: (x: 15mm, top: 14mm, bottom: 16mm),
  header: if paper.stamp != "" {
    block(width: 100%, fill: alarm, inset: 4pt, align(center, text(fill: white, weight: "bold", paper.stamp)))
  },
  footer: context small(grid(columns: (1fr, auto), gutter: 12pt, paper.footer, counter(page).display("1 of 1", both: true))),
)

#let swatch(entry) = {
  let colour = rgb(entry.colour)
  let dashes = (solid: "solid", dash: "densely-dashed", dot: "dotted", rule: "dotted")
  if entry.shape in dashes {
    box(baseline: -2.2pt, line(length: 9pt, stroke: (paint: colour, thickness: 1.3pt, dash: dashes.at(entry.shape))))
  } else {
    let paler = (bars: 0%, inner: 66%).at(entry.shape, default: 82%)
    box(width: 8pt, height: 5pt, fill: colour.lighten(paler))
  }
}

#let charts(members) = for row in members.chunks(2) {
  let across(part) = (..row.map(part), ..([],) * (2 - row.len()))
  grid(
    columns: (1fr, 1fr), column-gutter: 14pt, row-gutter: 5pt,
    ..across(chart => [#text(weight: "bold", fill: navy, size: 10pt, chart.title) #h(2pt) #small(chart.unit)]),
    ..across(chart => text(size: 7.3pt, chart.legend.map(x => box[#swatch(x) #x.name]).join(h(5pt, weak: true)))),
    ..across(chart => {
      image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title)
      if paper.stamp != "" { place(top + center, text(size: 7.3pt, fill: alarm, weight: "bold", paper.stamp)) }
    }),
    ..if row.any(chart => chart.note != "") { across(chart => small(chart.note)) },
  )
}

#let numbers(item) = block({
  set text(size: 8.5pt)
  set block(spacing: 4pt)
  if item.title != "" { text(weight: "bold", fill: navy, size: 10pt, item.title) }
  let group((label, span)) = table.cell(
    colspan: span, align: center, inset: (x: 4pt, top: 2pt, bottom: 0pt),
    if label != "" { block(width: 100%, stroke: (bottom: 0.4pt + rule), inset: (bottom: 3pt), strong(label)) },
  )
  let body = ()
  for (n, row) in item.rows.enumerate() {
    let (minor, leads) = (n in item.minor, n + 1 in item.minor or n - 1 in item.minor)
    if n > 0 and not minor { body.push(table.hline(stroke: 0.4pt + rule)) }
    for (column, cell) in row.enumerate() {
      let inset = (left: if column > 0 { 4pt } else if minor { 8pt } else { 0pt }, top: if minor { 1.6pt } else { 2.6pt }, bottom: if leads { 1.6pt } else { 2.6pt })
      // The mark of an actual hangs outside its column, so that the digits line up.
      let cell = if column > 0 and cell.ends-with("*") { cell.slice(0, -1) + box(width: 0pt, align(left, "*")) } else { cell }
      body.push(table.cell(inset: inset, if minor { text(fill: soft, size: 8pt, cell) } else if leads { strong(cell) } else { cell }))
    }
  }
  // Each column has the width of its widest cell, and the columns of figures share what is left.
  let widths(room) = {
    let needed = array.zip(item.headings, ..item.rows).map(cells => calc.max(..cells.map(x => measure(strong(x)).width)) + 8pt)
    let spare = (room - needed.sum() - 8pt) / (needed.len() - 1)
    if spare < 0pt { needed.map(x => x.pt() * 1fr) } else { (1fr, ..needed.slice(1).map(x => x + spare)) }
  }
  layout(space => table(
    columns: widths(space.width),
    align: (column, _) => if column == 0 { left + bottom } else { right + bottom },
    inset: (column, _) => (left: if column == 0 { 0pt } else { 4pt }, right: 2pt, y: 3pt),
    stroke: none,
    table.header(..item.groups.map(group), ..item.headings.map(strong)),
    table.hline(stroke: 0.7pt + ink), ..body, table.hline(stroke: 0.4pt + rule),
  ))
  if item.note != "" { small(item.note) }
})

#let answer(item) = block(spacing: 6pt)[#text(weight: "bold", fill: navy, item.finding) #item.evidence]

#let notice(item) = block(
  width: 100%, inset: 5pt, spacing: 5pt,
  fill: rgb((note: "#eef6fb", warning: "#fff6e5", error: "#fdeeec").at(item.level)),
  text(size: 8.5pt, item.text),
)

#let show-item(item) = (
  str: item => par(text(size: 8.5pt, item.text)),
  Heading: item => block(width: 100%, above: 12pt, below: 6pt, inset: (bottom: 3pt), stroke: (bottom: 0.6pt + blue), text(weight: "bold", fill: blue, size: 8.5pt, upper(item.text))),
  Verdict: item => block({
    if item.kicker != "" { text(weight: "bold", fill: rgb("#b34d00"), size: 8.5pt, item.kicker) + linebreak() }
    text(weight: "bold", fill: navy, size: 14pt, item.text)
  }),
  Commentary: item => if paper.commentary.len() > 0 { block(width: 100%, fill: rgb("#f4f6f8"), inset: 7pt, above: 9pt, below: 9pt, paper.commentary.map(par).join()) },
  Answer: item => item.members.map(answer).join(),
  Chart: item => charts(item.members),
  Table: numbers,
  Notice: notice,
).at(item.kind)(item)

#let masthead(size) = block(width: 100%, stroke: (bottom: 1.2pt + navy), inset: (bottom: 6pt), grid(
  columns: (1fr, auto, auto), align: (left + bottom, right + bottom, right + bottom), gutter: if paper.logo.len() > 0 { 12pt } else { 0pt },
  {
    if paper.organisation != "" { text(size: 0.62 * size, fill: soft, weight: "bold", paper.organisation) + linebreak() }
    text(size: size, fill: navy)[#strong(paper.title) #h(3pt) #box(text(fill: blue, paper.subtitle))]
  },
  small(paper.dateline),
  if paper.logo.len() > 0 { context {
    let logo = image.with(bytes(paper.logo), format: "png", alt: "Logo")
    if measure(logo(height: 1.9 * size)).width > 110pt { logo(width: 110pt) } else { logo(height: 1.9 * size) }
  } },
))

#let fitted(body) = layout(space => {
  let height = measure(block(width: space.width, body)).height
  let factor = calc.min(1, space.height / height) * 100%
  place(top + center, scale(factor, reflow: true, block(width: space.width, height: height, breakable: false, align(left, body))))
})

#for (n, items) in paper.pages.enumerate() {
  if n > 0 { pagebreak() }
  fitted(masthead(if n == 0 { 15pt } else { 10pt }) + items.map(show-item).join())
}
