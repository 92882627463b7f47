import copy


def altered(result, **tables):
    """A copy of a result with other tables, such as would be costly to simulate."""
    changed = copy.copy(result)
    vars(changed).update(tables)
    return changed
