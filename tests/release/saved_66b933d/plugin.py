import fl_core


def add_while_it_pays(instance):
    sites = [instance.facility_names[0]]
    yield sites
    for name in instance.facility_names[1:]:
        if fl_core.price(instance, [*sites, name]) < fl_core.price(instance, sites):
            sites = [*sites, name]
            yield sites, f"Take {name}."


def lucky_pair(instance, rng):
    yield [instance.facility_names[place] for place in sorted(rng.permutation(instance.n_sites)[:2])]


def greedy_add(instance):
    yield from _the_last(instance)


def _the_last(instance):
    yield instance.facility_names[-1:]
