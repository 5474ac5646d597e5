package org.holostim.controller.loop;

/** The slow work that the deciding thread hands off. It has at most one of each kind under way. */
interface Workers {
    /** Ends in {@link Input.Solved}, {@link Input.Routed} or {@link Input.SolveFailed}. */
    void solve(Task task);

    /** Ends in {@link Input.Secured}. */
    void secure();
}
