package org.holostim.controller.plan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.Rig;

/** Remembers the centres that were searched for, since a session's trials repeat a few groups. Any thread may ask. */
final class Centres {
    private static final int ROUGH_RINGS = 24;
    private static final int MOST_TARGETS_HELD = 20_000;

    private record Group(List<Target> targets, Optional<Spiral> spiral) {}

    private final BlockShadow roughShadow;
    private final Map<Group, FieldShift> known = new ConcurrentHashMap<>();
    private final AtomicInteger targetsHeld = new AtomicInteger();

    Centres(Rig rig) {
        roughShadow = new BlockShadow(rig, ROUGH_RINGS);
    }

    FieldShift best(Step imaged, Planner planner) {
        var group = new Group(imaged.foci().targets(), imaged.engine().spiral());
        FieldShift shift = known.get(group);
        if (shift == null) {
            shift = new CentreSearch(imaged, planner, roughShadow).best();
            if (targetsHeld.addAndGet(group.targets().size()) > MOST_TARGETS_HELD) {
                targetsHeld.set(0);
                known.clear();
            } else if (!imaged.foci().hasShapes()) {
                known.put(group, shift);
            }
        }
        return shift;
    }
}
