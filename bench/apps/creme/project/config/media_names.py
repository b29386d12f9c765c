"""In place of the list that `generatemedia` writes: each static file keeps its name."""


class SameNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        return name


NAMES = SameNames()
