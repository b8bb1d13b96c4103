-- Quarto's cross-references and book parts, for the fallback. Typst numbers things itself;
-- for HTML the numbers come from labels.json.
local typst = FORMAT == "typst"
local labels = {}
if not typst then
  local file = assert(io.open("labels.json"))
  labels = pandoc.json.decode(file:read("a"))
  file:close()
end

local function raw(text) return pandoc.RawInline(typst and "typst" or "html", text) end

local function numbered(id, caption)
  return pandoc.Inlines({ pandoc.Strong(labels[id].text), pandoc.Space() }) .. caption
end

local function float(id, kind, body, caption)
  return pandoc.Blocks({ pandoc.Plain(raw('#figure(kind: "quarto-float-' .. kind .. '", supplement: names.' .. kind .. ", caption: [")) })
    .. { pandoc.Plain(caption), pandoc.Plain(raw("])[")) } .. body .. { pandoc.Plain(raw("] <" .. id .. ">")) }
end

function Header(header)
  if header.level == 1 and labels[header.identifier] then
    local number = pandoc.Span(labels[header.identifier].number, { class = "number" })
    header.content = pandoc.Inlines({ number, pandoc.Space() }) .. header.content
  end
  return header
end

function Cite(cite)
  local id = cite.citations[1].id
  if not id:match("^%l%l%l?%-") then return cite.content end
  if typst then return raw("#ref(<" .. id .. ">);") end
  if labels[id] then return pandoc.Link(labels[id].text, labels[id].page .. ".html#" .. id) end
end

function Image(image)
  if image.attributes["fig-alt"] then
    image.caption = pandoc.Inlines(image.attributes["fig-alt"])
    image.attributes["fig-alt"] = nil
  end
  return image
end

function Figure(figure)
  local id, caption = figure.identifier, pandoc.utils.blocks_to_inlines(figure.caption.long)
  if not id:match("^fig%-") then return nil end
  if typst then return float(id, "fig", figure.content, caption) end
  if labels[id] then figure.caption.long = { pandoc.Plain(numbered(id, caption)) } end
  figure.content = { pandoc.Div(figure.content, { class = "scroll" }) }
  return figure
end

function Div(div)
  if div.classes:includes("part") then
    return pandoc.Plain(pandoc.Inlines({ raw("#part[") }) .. div.content[1].content .. { raw("]") })
  end
  if not div.identifier:match("^tbl%-") then return nil end
  local caption = div.content:remove().content
  if typst then return float(div.identifier, "tbl", div.content, caption) end
  div.content:insert(1, pandoc.Div(pandoc.Plain(numbered(div.identifier, caption)), { class = "caption" }))
  return div
end

function Para(para)
  local formula, last = para.content[1], para.content[#para.content]
  local id = formula.t == "Math" and last.t == "Str" and last.text:match("^{#(eq%-.+)}$")
  if not id then return nil end
  if typst then
    return pandoc.Plain({ raw("#math.equation(block: true, numbering: equation-numbering, ["), formula, raw("]) <" .. id .. ">") })
  end
  local number = pandoc.Span(labels[id] and "(" .. labels[id].number .. ")" or "")
  return pandoc.Div(pandoc.Plain({ formula, number }), { id = id, class = "equation scroll" })
end
