import numpy as np
import pytest
from PIL import Image, ImageDraw

from neuromouse.live.hints.scanner import CELL_PX, detail_of


def at(detail, x, y):
    return detail[y // CELL_PX, x // CELL_PX]


@pytest.mark.parametrize(("paper", "ink"), [(245, 20), (30, 220)])
def test_a_word_counts_and_blanks_rules_and_gradients_do_not(paper, ink):
    picture = Image.new("L", (605, 400), paper)
    pen = ImageDraw.Draw(picture)
    pen.text((100, 96), "Save as", fill=ink, font_size=14)
    pen.line((0, 200, 605, 200), fill=ink, width=3)
    picture.paste(Image.linear_gradient("L").resize((605, 100)), (0, 300))
    detail = detail_of(np.asarray(picture))
    assert detail.shape == (34, 51)
    assert at(detail, 115, 104) > 200
    assert not detail[150 // CELL_PX :].any()


def test_a_busy_picture_does_not_drown_a_lone_word():
    picture = Image.new("L", (600, 400), 255)
    ImageDraw.Draw(picture).text((40, 36), "Open", fill=0, font_size=14)
    grey = np.array(picture)
    grey[:, 200:] = np.random.default_rng(0).integers(0, 256, (400, 400))
    detail = detail_of(grey)
    assert 0 < 3 * int(at(detail, 400, 200)) < at(detail, 55, 44)
