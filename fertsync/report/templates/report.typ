// The PDF's design: a pandoc template that Quarto and the fallback share.
#let ja = "$lang$".starts-with("ja")
#let names = if ja { (fig: "図", tbl: "表", eq: "式") } else { (fig: "Figure", tbl: "Table", eq: "Equation") }
#let accent = rgb("#0072b2")
#let warning = rgb("#b34a00")
#let in-chapter(pattern) = n => numbering(pattern, counter(heading).get().first(), n)
#let equation-numbering = in-chapter("(1.1)")
#let horizontalrule = line(length: 100%, stroke: 0.4pt)

// The Japanese font has no bold, so thicken its outlines instead.
#let thicken(it) = { show regex("[\u{3040}-\u{9fff}]+"): set text(stroke: 0.025em); it }

#let set-apart(colour, body) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), fill: colour.lighten(94%), stroke: (left: 1.5pt + colour), text(size: 9pt, body),
)
#let note-box(body) = set-apart(accent, body)
#let simulated-box(body) = set-apart(warning, body)

#let numbers(aligns, headings, rows) = {
  let wide = headings.len() > 7
  set text(size: if wide { 7.5pt } else { 8.5pt }, hyphenate: false, number-width: "tabular")
  set par(justify: false, leading: 0.45em)
  // In a wide table a range of years gets a line of its own, which leaves room for the names.
  let title(words) = {
    show regex(" \d+–\d+"): years => if wide { linebreak() } else { " " } + box(years.text.trim())
    strong(words)
  }
  // Cells in an empty last column span the first and last rows, so that no page has only a few.
  let long = rows.len() > 16
  let ties = if long { (1, rows.len() - 3) } else { () }
  block(breakable: long, table(
    columns: (auto,) * headings.len() + (0pt,), stroke: none, inset: (x: 4.5pt, y: 2.7pt),
    align: (x, y) => aligns.at(x, default: left) + if y == 0 { bottom } else { top },
    table.header(table.hline(stroke: 0.7pt), ..headings.map(title), table.hline(stroke: 0.4pt)),
    ..ties.map(y => table.cell(x: headings.len(), y: y, rowspan: 4, breakable: false)[]),
    ..rows.enumerate(start: 1).map(((y, row)) => row.enumerate().map(((x, cell)) => table.cell(x: x, y: y, cell))).flatten(),
    table.hline(y: rows.len() + 1, stroke: 0.7pt),
  ))
}

// A part has no page of its own: it heads its chapters in the contents.
#let part(title) = [#pagebreak(weak: true)#metadata(title)<part>]
#let contents-line(entry) = {
  let place = entry.location()
  if entry.func() == metadata {
    block(above: 1.3em, below: 0.7em, sticky: true, strong(entry.value))
  } else {
    let number = box(width: 2em, str(counter(heading).at(place).first()))
    block(spacing: 0.62em, link(place)[#number#entry.body #box(width: 1fr, repeat(gap: 2pt)[.]) #counter(page).at(place).first()])
  }
}

#let contents = context {
  let lines = query(heading.where(level: 1, outlined: true).or(<part>)).map(contents-line)
  if lines.len() < 45 { return lines.join() }
  let halves = lines.chunks(calc.ceil(lines.len() / 2)).map(array.join)
  grid(columns: (1fr, 1fr), gutter: 22pt, ..halves)
}

$if(highlighting-definitions)$
$highlighting-definitions$
$endif$

#set document(title: [$title$], date: none)
#set text(font: ("Libertinus Serif", "IPAexGothic"), size: if ja { 9.5pt } else { 10.5pt }, lang: if ja { "ja" } else { "en" })
#set par(justify: true, leading: if ja { 0.8em } else { 0.6em }, spacing: 1em)
#set page(paper: "a4", margin: (x: 22mm, top: 24mm, bottom: 22mm))
#show strong: thicken
#show raw: set text(font: ("DejaVu Sans Mono", "IPAexGothic"), size: 8pt)
#set heading(numbering: (..n) => if n.pos().len() == 1 { str(n.pos().first()) })
#show heading.where(level: 1): it => {
  pagebreak(weak: true)
  for kind in ("quarto-float-fig", "quarto-float-tbl") { counter(figure.where(kind: kind)).update(0) }
  counter(math.equation).update(0)
  block(below: 14pt, text(size: 19pt, fill: accent)[#counter(heading).display() #h(6pt) #text(fill: black, thicken(it.body))])
}
#show heading.where(level: 2): it => block(above: 15pt, below: 8pt, sticky: true, text(size: 12.5pt, thicken(it.body)))
#set figure(numbering: in-chapter("1.1"), gap: 6pt)
#show figure: set block(spacing: 12pt)
#show figure.where(kind: "quarto-float-tbl"): it => block(width: 100%, {
  block(sticky: true, breakable: false, below: 6pt, it.caption)
  align(center, it.body)
})
#show figure.where(kind: "quarto-float-tbl"): set block(breakable: true)
#show figure.caption: it => block(width: 100%, align(left, text(size: 8.5pt)[
  #strong[#it.supplement #context it.counter.display(it.numbering)] #h(3pt) #it.body
]))
// A number must be read where its figure stands, not where it is referred to.
#show ref: it => context {
  let target = it.element
  if target == none { return it }
  let chapter = counter(heading).at(target.location()).first()
  link(target.location(), text(fill: accent, if target.func() == heading {
    if ja [第#chapter;章] else [Chapter~#chapter]
  } else if target.func() == figure {
    [#target.supplement~#chapter.#target.counter.at(target.location()).first()]
  } else {
    [#names.eq~#chapter.#counter(math.equation).at(target.location()).first()]
  }))
}

#page[
  #set par(justify: false)
  #v(30%)
  #text(size: 26pt, weight: "bold", hyphenate: false)[$title$]
  #v(2pt)
  #line(length: 100%, stroke: 1pt + accent)
  #text(size: 14pt)[$subtitle$]
  #v(12pt)
  #text(size: 14pt, fill: warning)[$stamp$]
  #v(1fr)
  fertsync
]
#set page(
  numbering: "1",
  header: context {
    let begun = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
    set text(size: 8.5pt, fill: luma(90))
    if begun != () and begun.last().location().page() < here().page() { begun.last().body }
    h(1fr)
    text(fill: warning)[$stamp$]
  },
)
#text(size: 19pt, weight: "bold")[$toc-title$]
#v(6pt)
#text(size: 10pt, contents)

$body$
