"""Altair charts of every record. Importing Altair is slow, so that waits until a chart is drawn."""


def __getattr__(name: str) -> object:
    from pipeline.render import chart

    if name in ("chart", "gallery"):
        return getattr(chart, name)
    raise AttributeError(name)
