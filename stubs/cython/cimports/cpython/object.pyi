def PyObject_GenericSetAttr(owner: object, name: str, value: object) -> int: ...  # noqa: N802
