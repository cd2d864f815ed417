"""Downloads TORRENT into FOLDER, on loopback and with every way of finding peers off."""
import sys
import time

import libtorrent

torrent, folder = sys.argv[1:]
settings = {
    "listen_interfaces": "127.0.0.1:0",
    "outgoing_interfaces": "127.0.0.1",
    "dht_bootstrap_nodes": "",
    "enable_dht": False,
    "enable_lsd": False,
    "enable_upnp": False,
    "enable_natpmp": False,
}
session = libtorrent.session(settings, flags=0)  # No plugins, so no peer exchange.
handle = session.add_torrent({"ti": libtorrent.torrent_info(torrent), "save_path": folder})
while not handle.status().is_seeding:
    time.sleep(0.05)
