"""The list of bills of lading: a row a bill."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drafts.model.account import CHECKED, USED
from drafts.model.figure import Figure
from drafts.model.findings import Finding, finding
from drafts.model.lines import line
from drafts.model.statement import parcel_key
from drafts.model.survey import Bill, Bills, Value
from drafts.model.version import HINT
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.formats.sheet import Sheet, Watch, is_number
from drafts.reading.forms.labels import lines_labelled, total_of
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.numbers import first_number, is_nothing

_BILL = r"(b[/.]? ?l\b\.?|bills?( of lading)?\b|коносамент\w*|к/с)"
_NO = r"(no\b\.?|nr\b\.?|number|#|номер)"
_AMOUNT = r"(quantity|qty|weight|tonnes|mt\b|количеств|кол-во|масса|вес\b|кількість|маса|вага)"
_TITLE = pattern(rf"{_BILL}$|bills of lading|коносамент[ыи]")
_HEADINGS = {
    "quantity": pattern(rf"({_BILL} )?{_AMOUNT}"),
    "number": pattern(rf"({_NO} (of )?)?{_BILL} ?{_NO}?:?($| / )"),
    "shipper": pattern(r"shipper|(грузо)?отправител|(вантажо)?відправник"),
    "consignee": pattern(r"consignee|receiver|(грузо)?получател|(вантажо)?(одержувач|отримувач)"),
    "destination": pattern(r"(port of )?(destination|discharg)|(порт )?(назначени|выгрузки|призначення|вивантаження)"),
    "parcel": pattern(r"parcel|grade|парти|парті|сорт"),
}
_NAMES = ("shipper", "consignee", "destination", "parcel")
LONGEST_NUMBER = 40  # characters: longer words, alone in a row, are a footnote
QUANTITY_BOUNDS = (0.001, 600_000.0)  # t
KILOGRAM = 0.0011


def read_bills(sheets: Sequence[Sheet], habits: Habits) -> Bills:
    """The bills of the visible sheets, and all that is doubtful about the list. Their cells are claimed."""
    bills = Bills()
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        is_theirs = bool(_TITLE.match(fold(sheet.name)))
        headers = [(row, columns) for row in sheet.words if (columns := _columns(sheet, row, is_theirs))]
        for header, columns in headers:
            _List(sheet, header, columns, habits, bills).read(is_theirs)
        if is_theirs:
            _claim_title(sheet)
        if is_theirs and not headers and any(_is_bill_like(sheet, row) for row in range(len(sheet.rows))):
            bills.doubts.append(finding("bills-unclear.headings", sheet.place(0, 0)))
    bills.doubts += _of_the_whole_list(bills.rows)
    return bills


def _is_bill_like(sheet: Sheet, row: int) -> bool:
    cells = [cell for _, cell in sheet.filled(row)]
    return any(map(is_number, cells)) and not any(isinstance(cell, str) and lines_labelled(cell) for cell in cells)


def _claim_title(sheet: Sheet) -> None:
    for row, ((column, text), *others) in sheet.words.items():
        if not others and not any(sheet.filled(row, column + 1)) and _TITLE.match(fold(text)):
            sheet.claim(row, column, row, column)


def _columns(sheet: Sheet, row: int, is_theirs: bool) -> dict[str, int]:
    """The column of each heading.

    Empty unless the row heads a list of bills. On a sheet of another name, a quantity must stand under it.
    """
    words = sheet.words[row]
    if len(words) < 2 or not any(_HEADINGS["number"].match(fold(text[:100])) for _, text in words):
        return {}
    columns: dict[str, int] = {}
    for column, text in words:
        if key := next((key for key, heading in _HEADINGS.items() if heading.match(fold(text[:100]))), None):
            columns.setdefault(key, column)
    if not {"number", "quantity"} <= columns.keys() or any(is_number(cell) for _, cell in sheet.filled(row)):
        return {}
    return columns if is_theirs or first_number(sheet.at(row + 1, columns["quantity"])) is not None else {}


class _List:
    def __init__(self, sheet: Sheet, header: int, columns: dict[str, int], habits: Habits, bills: Bills) -> None:
        self.sheet, self.header, self.columns, self.habits, self.bills = sheet, header, columns, habits, bills
        self.left, self.right = sheet.words[header][0][0], sheet.words[header][-1][0]
        self.first = self.since_total = len(bills.rows)

    def read(self, is_theirs: bool) -> None:
        """Reads the rows of the list. A blank row ends it, except on the bills' own sheet (`is_theirs`)."""
        sheet, last = self.sheet, self.header
        self.bills.place = self.bills.place or sheet.place(self.header, self.columns["quantity"])
        for row in range(self.header + 1, len(sheet.rows)):
            cells = [cell for _, cell in sheet.filled(row, self.left, self.right + 1) if not is_nothing(cell)]
            if (not cells and not is_theirs) or self._is_something_else(row):
                break
            if cells and not self._is_a_footnote(cells):
                self._row(row)
            last = row
        sheet.claim(self.header, self.left, last, self.right)

    @staticmethod
    def _is_a_footnote(cells: Sequence[object]) -> bool:
        return len(cells) == 1 and (str(cells[0]).startswith(HINT) or len(str(cells[0])) > LONGEST_NUMBER)

    def _is_something_else(self, row: int) -> bool:
        """Whether another list of bills begins here, or a line of a form."""
        if row not in self.sheet.words:
            return False
        column, text = self.sheet.words[row][0]
        is_label = column <= self.columns["number"] and text.replace(" ", "").isalpha() and len(text) > 4
        return bool(_columns(self.sheet, row, True) or (is_label and total_of(text) is None and lines_labelled(text)))

    def _entry(self, row: int, key: str) -> Value | None:
        if (column := self.columns.get(key)) is None:
            return None
        cell, place, labels = self.sheet.at(row, column), self.sheet.place(row, column), ("",)
        if key != "quantity":
            return read_entry(line("shipper"), cell, place, labels, self.habits)
        labels = (str(self.sheet.at(self.header, column)),)
        return read_entry(line("bill_of_lading"), cell, place, labels, self.habits, bounds=QUANTITY_BOUNDS)

    def _row(self, row: int) -> None:
        sheet, quantity = self.sheet, self._entry(row, "quantity")
        texts = {key: text for key in ("number", *_NAMES) if isinstance(text := self._entry(row, key), str)}
        cells = {key: sheet.place(row, column) for key, column in self.columns.items()}
        tonnes = quantity.value if isinstance(quantity, Figure) else None
        number = texts.pop("number", "")
        self._account_for(row)
        if self._says_total(row, number) or (not number and not texts and self._is_a_sum(tonnes)):
            self._total(row, tonnes)
            return
        if not number and quantity is None and not texts:
            return  # only its serial number
        if isinstance(quantity, Finding):
            self.bills.doubts.append(finding("bills-unclear.unreadable", cells["quantity"], why=quantity.says))
        if not number:
            self.bills.doubts.append(finding("bills-unclear.no_number", cells["number"]))
        if sheet.row_number(row) in sheet.hidden_rows:
            self.bills.doubts.append(finding("bills-unclear.hidden", cells["number"], number=number))
        sheet.settle(USED if tonnes else "unreadable", [cells["quantity"]])
        self.bills.rows.append(Bill(number, tonnes, cells, **texts))

    def _says_total(self, row: int, number: str) -> bool:
        """Whether the row is a total.

        A consignee may be called Total, so beside a bill's number the word says nothing.
        """
        texts = [number] if number else [text for _, text in self.sheet.words.get(row, ())]
        return any(total_of(text) is not None for text in texts)

    def _is_a_sum(self, tonnes: float | None) -> bool:
        """Whether it is that of all the bills above, of those since the last total, or of one parcel's."""
        rows = self.bills.rows[self.first :]
        groups = [rows, self.bills.rows, self.bills.rows[self.since_total :]]
        groups += [[bill for bill in rows if bill.parcel == parcel] for parcel in {bill.parcel for bill in rows}]
        sums = (sum(bill.quantity or 0 for bill in group) for group in groups)
        return tonnes is not None and any(abs(tonnes - total) < KILOGRAM for total in sums)

    def _total(self, row: int, tonnes: float | None) -> None:
        place = self.sheet.place(row, self.columns["quantity"])
        self.sheet.settle(CHECKED if tonnes else "not-needed", [place])
        if tonnes is not None and not self._is_a_sum(tonnes):
            total = float(sum(bill.quantity or 0 for bill in self.bills.rows[self.first :]))
            self.bills.doubts.append(finding("bills-unclear.total", place, typed=tonnes, total=total))
        self.since_total = len(self.bills.rows)

    def _account_for(self, row: int) -> None:
        """Accounts for a row's cells. A number under an unknown heading is queried, unless it only counts the rows."""
        sheet = self.sheet
        for column, cell in sheet.filled(row, self.left, self.right + 1):
            if column in self.columns.values():
                sheet.settle_row("description", row, column, column + 1)
            elif column == self.left and is_number(cell):
                sheet.settle_row("line-number", row, column, column + 1)
            elif is_number(cell):
                sheet.watch(Watch(str(sheet.at(self.header, column)), column, "bills"), row, [column])


def _of_the_whole_list(bills: Sequence[Bill]) -> Iterator[Finding]:
    """The findings on the list as a whole.

    A bill may have a row for each of its parcels. With no quantity at all, the bills are only named.
    """
    seen = set()
    for bill in bills:
        key = parcel_key(bill.number), parcel_key(bill.parcel or "")
        if bill.number and key in seen:
            yield finding("bills-unclear.twice", bill.cells["number"], number=bill.number)
        seen.add(key)
    if any(bill.quantity for bill in bills):
        for bill in (bill for bill in bills if bill.quantity is None and bill.number):
            yield finding("bills-unclear.no_quantity", bill.cells["quantity"], number=bill.number)
