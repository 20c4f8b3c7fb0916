def PyType_Modified(cls: type) -> None: ...  # noqa: N802
