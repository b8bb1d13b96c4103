-- Sets notes apart in the PDF. Quarto and the fallback both run it; in HTML the stylesheet does this.
function Div(div)
  if FORMAT ~= "typst" then return nil end
  for _, class in ipairs({ "note", "simulated" }) do
    if div.classes:includes(class) then
      div.content:insert(1, pandoc.RawBlock("typst", "#" .. class .. "-box["))
      div.content:insert(pandoc.RawBlock("typst", "]"))
      return div.content
    end
  end
end
