import numpy as np
import shapely

from evacdesk.geometry.sight_lines import hide_blocked


def test_the_lines_that_are_blocked_are_those_that_shapely_finds():
    random = np.random.default_rng(0)
    origins, targets, walls = random.random((30, 2)), random.random((30, 2)), random.random((6, 4))
    clear = np.ones((30, 30), bool)
    hide_blocked(origins, targets, walls, clear)
    lines = shapely.MultiLineString(list(walls.reshape(-1, 2, 2)))
    assert clear.tolist() == [[not lines.intersects(shapely.LineString([a, b])) for b in targets] for a in origins]
    assert 0 < clear.sum() < clear.size
