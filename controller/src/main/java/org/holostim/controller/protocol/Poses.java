package org.holostim.controller.protocol;

import java.util.List;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Pose;
import tools.jackson.databind.node.ObjectNode;

/** A pose, as commands, the status and the journal spell it. */
public final class Poses {
    static final List<String> FIELDS = List.of("shift_x_um", "shift_y_um", "shift_z_um", "rotation_deg");

    private Poses() {}

    /** What is left out is 0. */
    public static Pose read(Fields fields) {
        double[] values = FIELDS.stream()
                .mapToDouble(name -> fields.has(name) ? fields.number(name, -1e6, 1e6) : 0)
                .toArray();
        return new Pose(values[0], values[1], values[2], values[3]);
    }

    public static ObjectNode json(Pose pose) {
        return Json.object()
                .put("shift_x_um", pose.shiftXUm())
                .put("shift_y_um", pose.shiftYUm())
                .put("shift_z_um", pose.shiftZUm())
                .put("rotation_deg", pose.rotationDeg());
    }
}
