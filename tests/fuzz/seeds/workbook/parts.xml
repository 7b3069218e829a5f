<sst><si><t>value</t></si><si><r><t>a,</t></r><r><t>"b"</t></r><rPh><t>c</t></rPh></si></sst>
<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]\d&quot;x&quot;yy"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>
<worksheet><sheetData><row r="2"><c r="A2" t="s"><v>0</v></c><c r="AC2" t="s"><v>1</v></c></row><row><c><f>1+1</f><v>2</v></c><c s="1"><v>45000.5</v></c><c t="b"><v>1</v></c><c t="inlineStr"><is><t>x</t></is></c></row></sheetData></worksheet>
<workbook xmlns:r="r"><workbookPr date1904="1"/><sheets><sheet name="A" r:id="1"/><sheet name="B" state="hidden" r:id="1"/></sheets></workbook>
<Relationships><Relationship Id="1" Type="/worksheet" Target="../xl/sheet1.xml"/><Relationship Id="2" Type="/styles" Target="styles.xml"/><Relationship Id="3" Type="/sharedStrings" Target="/xl/texts.xml"/></Relationships>
