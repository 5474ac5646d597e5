package org.holostim.twin.check;

import static java.util.Objects.requireNonNull;

import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import org.holostim.sim.devices.Exposure;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Stands in the sample. It pairs the light that arrives with the plan that the controller recorded before it. */
public final class Witness {
    private final RigFile world;
    private final Findings findings;
    private @Nullable JsonNode plan;
    private Meter meter;

    public Witness(RigFile world, Findings findings) {
        this.world = world;
        this.findings = findings;
        meter = new Meter(world.rig(), world.truth());
    }

    public boolean isExpectingLight() {
        return plan != null;
    }

    public void planned(JsonNode record) {
        plan = record;
    }

    public void exposed(Exposure exposure) {
        if (plan == null) {
            findings.failure("light that no plan accounts for reached the sample at "
                    + Json.plain(Nanos.toMillis(exposure.flashes().getFirst().startNanos())) + " ms");
        } else {
            meter.add(exposure);
        }
    }

    public void ended(JsonNode stimulus) {
        boolean complete = stimulus.path("outcome").asString().equals("complete");
        if (meter.sawLight()) {
            findings.stimulus(meter.check(requireNonNull(plan), !complete, world.tolerances()));
        } else if (complete) {
            findings.failure("command " + Json.quoted(stimulus.path("id").asString())
                    + " was reported as delivered, but no light reached the sample");
        }
        plan = null;
        meter = new Meter(world.rig(), world.truth());
    }
}
