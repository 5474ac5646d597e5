package org.holostim.controller.loop;

/** The slow work that the deciding thread hands off. It has at most one solve and one flush under way. */
interface Workers {
    /** Ends in {@link Input.Solved}, {@link Input.Routed} or {@link Input.SolveFailed}. */
    void solve(Task task);

    /** Ends in {@link Input.Secured}. */
    void secure();

    /** Ends in {@link Controller#planned}, in the order of its lane. */
    void plan(Planning<?> planning);

    /** May run it on another thread, or never. */
    void ahead(Runnable work);
}
