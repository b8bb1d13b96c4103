-- The embedded renderer's HTML: many pages in one process, since starting pandoc costs more than a page.
-- Reads from standard input the metadata, the template, and each page's variables.
FORMAT = "html"
local given, filters = pandoc.json.decode(io.read("a"), false), dofile("report.lua")
local template = pandoc.template.compile(given.template, "report.html")
local meta = pandoc.read("---\n" .. given.metadata .. "\n---", "markdown").meta

for _, variables in ipairs(given.pages) do
  local name = variables["this-page"]
  local page = pandoc.read(io.open(name .. ".qmd"):read("a"), "markdown")
  meta.chapter = variables.number
  page.meta = meta
  for _, filter in ipairs(filters) do page = page:walk(filter) end
  local options = { template = template, variables = variables, html_math_method = "mathml", wrap_text = "none" }
  local file = assert(io.open(name .. ".html", "wb"))
  assert(file:write(pandoc.write(page, "html5", options)))
  assert(file:close())
end
