"""Describes the copies, holdings statements and links of a record and its holdings records."""

from collections.abc import Iterator

from graphsearch import resources
from graphsearch.loaders.description import Attribute, Holdings
from graphsearch.loaders.marc21 import links
from graphsearch.loaders.marc21.private import without_private
from graphsearch.loaders.record import Record, data_field
from graphsearch.loaders.systems import copies, enumeration
from graphsearch.loaders.systems.entries import Entry, read_entries, tie_to_holdings
from graphsearch.loaders.systems.layouts import System
from graphsearch.loaders.systems.patterns import first_terms, pick
from graphsearch.loaders.systems.settings import Display
from graphsearch.ontology.terms import FRBR, GS

Shelf = tuple[str, str, str]  # library, location and call number

_ONLINE_LOCATIONS = frozenset(resources.read_toml("systems.toml")["online_locations"])
_LABELS = {"864": "Supplements", "865": "Indexes"}


class HoldingsBuilder:
    """Gathers what a bibliographic record and its holdings records say about copies."""

    def __init__(self, record: Record, system: System, standard: str, display: Display) -> None:
        self._record = record
        self._system = system
        self._standard = standard
        self._display = display
        self._copies: list[Entry] = []
        self._positions: dict[str | Shelf, int] = {}  # in ``_copies``, by barcode and by shelf
        self._vacant: dict[Shelf, int] = {}  # the positions of copies that have no barcode
        self._attributes: list[Attribute] = []
        self._link_fields: list[str] = []

    def add(self, record: Record) -> None:
        """Read the bibliographic record, which must come first, or one of its holdings records."""
        entries = read_entries(record, self._system.layouts[self._standard])
        tie_to_holdings(entries, set(first_terms(self._system.hidden_holdings, record)))
        for entry in entries:
            self._apply_display(entry)
        arranged = copies.arrange(entries, is_unimarc=self._standard == "unimarc")
        visible = [entry for entry in entries if not entry.is_hidden]
        if record is self._record:
            self._start(arranged.copies)
        elif visible or not entries:
            self._join(arranged.copies)
            self._link_fields += ["856" + data for data in record.controls("856")]
        self._attributes += [(FRBR.identifier, barcode) for barcode in arranged.loose_barcodes]
        summaries = {holding for holding in arranged.summaries if not holding.is_hidden}
        for holding in visible:
            if holding in summaries:
                self._attributes += self._place_attributes(holding)
            if holding.kind == "holding":
                self._add_statement(holding, is_summary=holding in summaries)
        if not any(entry.is_hidden for entry in entries if entry.kind == "holding"):
            for text in _statements([entry for entry in visible if not entry.holding]):
                self._attributes.append((GS.holdings_statement, text))
        self._link_fields += [field for entry in visible for field in _link_fields(entry)]

    def build(self) -> Holdings:
        """Return the copies, and the attributes that they give the manifestation."""
        shown = [copy for copy in self._copies if not copy.is_hidden]
        attributes = [pair for copy in shown for pair in self._place_attributes(copy)]
        attributes += [*self._attributes, *self._links()]
        # A hidden copy leaves a gap, so that the IRIs of those after it do not change.
        items = [[] if copy.is_hidden else _item(copy) for copy in self._copies]
        while items and not items[-1]:
            items.pop()
        return Holdings(items, list(dict.fromkeys(attributes)))

    def _apply_display(self, entry: Entry) -> None:
        """Replace the entry's codes by the library's names, and hide it if the library wants."""
        entry.library, entry.location, is_hidden = self._display.place(
            entry.library, entry.location
        )
        entry.is_hidden |= is_hidden or entry.status in self._display.hide
        for part in entry.parts:
            if part.kind not in ("item", "piece"):  # those have a place of their own
                part.is_hidden |= entry.is_hidden

    def _join(self, more: list[Entry]) -> None:
        """Add a holdings record's copies, but for those that are already listed."""
        for copy in more:
            position = self._positions.get(copy.barcode or _shelf(copy))
            if position is None and copy.barcode:  # it may stand for a holding without barcode
                position = self._vacant.pop(_shelf(copy), None)
                if position is not None:
                    self._copies[position] = copy
            if position is None:
                position = len(self._copies)
                self._copies.append(copy)
            if copy.barcode:
                self._positions[copy.barcode] = position

    def _start(self, own: list[Entry]) -> None:
        """Take the bibliographic record's own copies, which holdings records may repeat."""
        self._copies = own
        for position, copy in enumerate(own):
            for key in (copy.barcode, _shelf(copy), (copy.library, copy.location, "")):
                self._positions.setdefault(key, position)
            if not copy.barcode:
                self._vacant.setdefault(_shelf(copy), position)

    def _add_statement(self, holding: Entry, *, is_summary: bool) -> None:
        """State what a holding has. One that is no copy is stated even if it lists nothing."""
        texts = [*pick(holding.layout.statement, holding.source), *_statements(holding.parts)]
        if texts or is_summary:
            has_item = any(part.kind == "item" for part in holding.parts)
            texts += [holding.note] if holding.note and (is_summary or has_item) else []
            place = ", ".join(filter(None, _shelf(holding)))
            text = ": ".join(filter(None, (place, "; ".join(texts))))
            self._attributes.append((GS.holdings_statement, text))

    def _place_attributes(self, copy: Entry) -> list[Attribute]:
        is_online = copy.location.lower() in _ONLINE_LOCATIONS or (
            not copy.barcode and self._standard == "marc21" and _is_online_resource(self._record)
        )
        pairs = (
            (GS.holding_library, copy.library),
            (GS.holding_location, copy.location),
            (GS.access, "" if is_online or copy.status else "shelf"),
        )
        return [pair for pair in pairs if pair[1]]

    def _links(self) -> list[Attribute]:
        """Return the attributes for the links that the bibliographic record does not have."""
        if not self._link_fields:
            return []
        known = set(self._record.values("856", "u"))
        fields = [
            data
            for data in dict.fromkeys(self._link_fields)
            if not known.issuperset(Record("", [data]).values("856", "u"))
        ]
        return links.attributes(without_private(Record(self._record.leader, fields)))


def _shelf(entry: Entry) -> Shelf:
    return entry.library, entry.location, entry.call_number


def _item(copy: Entry) -> list[Attribute]:
    pairs = (
        (GS.library, copy.library),
        (GS.location, copy.location),
        (GS.call_number, copy.call_number),
        (FRBR.item_identifier, copy.barcode),
        (GS.item_volume, copy.volume),
        (GS.item_note, copy.note),
        (GS.item_status, copy.status.replace("_", " ")),
    )
    return [pair for pair in pairs if pair[1]]


def _statements(entries: list[Entry]) -> list[str]:
    """Return the textual holdings among the entries, and the coded ones that none replaces."""
    textual = [entry for entry in entries if entry.kind == "statement" and not entry.is_hidden]
    texts = [(e.layout.label, " ".join(filter(None, (e.volume, e.note)))) for e in textual]
    coded = [entry.source for entry in entries if entry.kind == "coded"]
    for tag, (caption_tag, text_tag) in enumeration.TAGS.items() if coded else ():
        # A text replaces the coded fields with its link number, or all of them if that is 0.
        replaced = {enumeration.link_number(e.source) for e in textual if e.source.tag == text_tag}
        replaced.discard("")
        fields = [f for f in coded if f.tag == tag and enumeration.link_number(f) not in replaced]
        if "0" not in replaced:
            captions = [field for field in coded if field.tag == caption_tag]
            texts.append((_LABELS.get(tag, ""), enumeration.statement(fields, captions)))
    labelled = (f"{label}: {text}" if label else text for label, text in texts if text)
    return list(dict.fromkeys(labelled))


def _link_fields(entry: Entry) -> Iterator[str]:
    """Yield the entry's links as 856 fields, so that they are checked as all others are."""
    # An H56 is a holdings record's 856, whose indicators say what the link leads to.
    indicators = entry.source.indicators[:2] if entry.source.tag.endswith("56") else "40"
    for url in pick(entry.layout.url, entry.source):
        yield data_field("856", indicators, [("u", url), ("y", entry.volume), ("z", entry.note)])


def _is_online_resource(record: Record) -> bool:
    form_position = 29 if record.leader[6:7] in "efgkor" else 23  # 29 for maps and visual materials
    return record.control("008")[form_position : form_position + 1] == "o"
