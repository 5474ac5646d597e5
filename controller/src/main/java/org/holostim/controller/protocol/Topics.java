package org.holostim.controller.protocol;

import java.util.Locale;

/** The MQTT topics of one rig. */
public record Topics(String rigName) {
    /** What the controller publishes. */
    public enum Out {
        REPLY,
        STATUS,
        EVENT
    }

    public String command() {
        return under("command");
    }

    public String stop() {
        return under("stop");
    }

    public String of(Out out) {
        return under(out.name().toLowerCase(Locale.ROOT));
    }

    public String all() {
        return under("+");
    }

    private String under(String leaf) {
        return "holostim/" + rigName + "/" + leaf;
    }
}
