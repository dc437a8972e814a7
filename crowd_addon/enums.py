"""Between the core's names, such as social-force, and the items of Blender's enums, such as SOCIAL_FORCE."""


def item_of(name: str) -> str:
    return name.upper().replace("-", "_")


def name_of(item: str) -> str:
    return item.lower().replace("_", "-")
