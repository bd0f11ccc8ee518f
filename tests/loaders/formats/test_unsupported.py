from xml.sax.saxutils import escape

import pytest

from graphsearch.errors import SourceError
from graphsearch.loaders.formats.spreadsheets import OLE_SIGNATURE
from tests.loaders.files import oai_list, read, record, sru, xml, zipped

PICA_XML = '<record><datafield tag="021A"><subfield code="a">Ebbe</subfield></datafield></record>'
ONIX_PRODUCT = "<Product><RecordReference>1</RecordReference></Product>"
RIS = "TY  - JOUR\r\nTI  - Tides\r\nER  - \r\n"
SAMPLES = [
    ("PICA plain", "001A $01:01-01-01\n021A $aEbbe\n"),
    ("PICA plain", "003@ ƒ0123\n".encode("utf-16")),
    ("normalized PICA", "003@ \x1f0123456789\x1e021A \x1faEbbe\x1e\n"),
    ("PICA XML", f"<?xml version='1.0'?><!-- dump --><collection>{PICA_XML}</collection>"),
    ("PICA XML", '<p:record xmlns:p="x"><p:global><p:tag id="003@" occ=""/></p:global></p:record>'),
    ("PICA XML", sru(PICA_XML)),
    ("PICA XML", sru(escape(PICA_XML))),
    ("PICA JSON", '[["003@", null, "0", "1"], ["021A", null, "a", "Ebbe"]]'),
    ("PICA JSON", '{"fields": [{"tag": "003@", "subfields": ["0", "1"]}]}'),
    ("ONIX", f'<!DOCTYPE ONIXMessage SYSTEM "onix.dtd"><ONIXMessage>{ONIX_PRODUCT}</ONIXMessage>'),
    ("ONIX", '<o:ONIXmessage xmlns:o="x" release="3.0"><o:product/></o:ONIXmessage>'),
    ("ONIX", oai_list(f"<record><header/><metadata>{ONIX_PRODUCT}</metadata></record>")),
    ("RIS", RIS.encode("utf-8-sig")),
    ("RIS", f"Provider: Reef Press\nContent: text/plain\n\n{RIS}"),
    ("BibTeX", "% Encoding: UTF-8\n\n@Article{moor:1,\n title = {Tides, and reefs},\n}"),
    ("BibTeX", '@string{rp = "Reef Press"}\n'),
    ("MAB2", "00296nM2.01200024      h001 123456789\x1e331 Ebbe\x1fa\x1e\x1d"),
    ("MAB2", "### 00296nM2.01200024      h\n001 1\n331 Ebbe\n"),
    ("MAB2", '<datei><datensatz typ="h"><feld nr="331">Ebbe</feld></datensatz></datei>'),
    ("MAB2", '<record><leader>00296nM2.01200024      h</leader><datafield tag="331"/></record>'),
    ("EndNote", "%0 Book\n%T Tides\n"),
    ("EndNote", "<xml><records><record><ref-type>6</ref-type></record></records></xml>"),
    ("MEDLINE", "\nPMID- 1\nTI  - Tides.\n"),
    ("MEDLINE", "<PubmedArticleSet><PubmedArticle/></PubmedArticleSet>"),
    ("Web of Science", "FN Export\nVR 1.0\nPT J\n"),
    ("EAD", '<ead xmlns="urn:isbn:1-931666-22-9"><eadheader/></ead>'),
    ("CSL-JSON", '[{"id": "a", "type": "book", "title": "Tides"}]'),
    ("PDF", b"%PDF-1.7\n\xe2\xe3\n"),
    ("Word", zipped({"[Content_Types].xml": "", "word/document.xml": ""})),
    ("Word", OLE_SIGNATURE + "WordDocument\0".encode("utf-16-le")),
    ("Word", r"{\rtf1\ansi Tides}"),
]


@pytest.mark.parametrize(("name", "content"), SAMPLES, ids=[name for name, _ in SAMPLES])
def test_a_known_format_is_refused_by_name_alone_and_in_a_zip(tmp_path, name, content):
    refusal = f"it is .*{name}.*, which cannot be loaded; [a-z]+ "
    with pytest.raises(SourceError, match=refusal) as refused:
        read(tmp_path, content)
    notice, parsed = read(tmp_path, zipped({"a": content, "b": record().as_marc()}))
    assert notice.text == f"passed over: {refused.value.cause}"
    assert parsed.record.control("001") == "1"


@pytest.mark.parametrize(
    "content",
    [
        f'Title,Notes\nTides,"Cite as\n{RIS}@book{{a, year = 1}}"\n',
        "#,Title\n1,Tides\n",
        xml(record(title="<ONIXMessage> and <ead>")),
    ],
)
def test_a_mention_of_a_format_is_not_that_format(tmp_path, content):
    assert read(tmp_path, content)[-1].record.control("245")
