package org.holostim.drivers.monitor;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.rig.SlmSpec;

/** A connected screen, numbered from 1. Its refresh rate is 0 if the system does not say. */
public record Screen(int number, String name, int widthPx, int heightPx, int refreshHz) {
    public String describe() {
        return "%d \"%s\", %d x %d%s"
                .formatted(number, name, widthPx, heightPx, refreshHz > 0 ? " at " + refreshHz + " Hz" : "");
    }

    /** Opens no window. Throws a {@link DeviceException} if there is no desktop. */
    public static List<Screen> all() {
        try (var desktop = new Desktop(_ -> {})) {
            return List.copyOf(desktop.screens().values());
        }
    }

    /** Throws a {@link DeviceException} unless exactly one has this name or number, and it has the SLM's size. */
    public static Screen choose(Collection<Screen> screens, String wanted, SlmSpec slm) {
        List<Screen> matches = screens.stream()
                .filter(screen -> screen.name().equalsIgnoreCase(wanted)
                        || Integer.toString(screen.number()).equals(wanted))
                .toList();
        if (matches.size() != 1) {
            throw new DeviceException("monitor.screen must be the number or the name of one of: "
                    + screens.stream().map(Screen::describe).collect(Collectors.joining("; ")));
        }
        Screen screen = matches.getFirst();
        if (screen.widthPx() != slm.widthPx() || screen.heightPx() != slm.heightPx()) {
            throw new DeviceException("screen " + screen.describe() + " is not the SLM's " + slm.widthPx() + " x "
                    + slm.heightPx() + "; choose another, or set it to its native resolution");
        }
        return screen;
    }
}
