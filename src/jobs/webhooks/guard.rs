//! Where a webhook may go. Users choose the URL and the server dials it, so without this they could
//! reach whatever the server can. Nothing here touches the network.

use std::fmt::{self, Display};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::{Arc, LazyLock};

use ipnet::IpNet;
use url::{Host, Url};

const MAX_URL_BYTES: usize = 2048;

/// The blocks of IANA's special-purpose registries that are not globally reachable, multicast, and
/// the IPv6 blocks that tunnel to an IPv4 address.
static NOT_PUBLIC: LazyLock<Vec<IpNet>> = LazyLock::new(|| {
    let blocks = "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 \
        192.0.0.0/24 192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 \
        203.0.113.0/24 224.0.0.0/3 \
        ::/3 2001::/23 2001:db8::/32 2002::/16 3fff::/20 4000::/2 8000::/1";
    let parse = |block: &str| block.parse().expect("the blocks are well-formed");
    blocks.split_whitespace().map(parse).collect()
});

/// The first six groups of the addresses that a NAT64 gateway turns into IPv4 (RFC 6052).
const NAT64: [u16; 6] = [0x64, 0xff9b, 0, 0, 0, 0];

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("`webhook` must be an http or https URL of at most {MAX_URL_BYTES} bytes")]
    Malformed,
    #[error(
        "`webhook` names a loopback, private or link-local address, \
         which this server's operator has not allowed (--webhook-allow)"
    )]
    NotPublic,
}

/// A URL that the guard has nothing against, so far as the URL shows.
pub struct Target(pub(super) Url);

#[derive(Clone)]
pub struct Guard {
    allowed: Arc<[IpNet]>,
}

impl Guard {
    /// Lets webhooks go to public addresses, and to these.
    pub fn allowing(networks: Vec<IpNet>) -> Self {
        let allowed = networks.into();
        Self { allowed }
    }

    /// Refuses what can be refused without looking a name up.
    pub fn check(&self, text: &str) -> Result<Target, Refusal> {
        let url = Url::parse(text).map_err(|_| Refusal::Malformed)?;
        if !["http", "https"].contains(&url.scheme()) || url.as_str().len() > MAX_URL_BYTES {
            return Err(Refusal::Malformed);
        }
        let permitted = match url.host().ok_or(Refusal::Malformed)? {
            Host::Ipv4(address) => self.permits(address.into()),
            Host::Ipv6(address) => self.permits(address.into()),
            Host::Domain(name)
                if name.trim_end_matches('.').rsplit('.').next() == Some("localhost") =>
            {
                self.permits(Ipv4Addr::LOCALHOST.into()) || self.permits(Ipv6Addr::LOCALHOST.into())
            }
            Host::Domain(_) => true,
        };
        permitted.then_some(Target(url)).ok_or(Refusal::NotPublic)
    }

    /// Those of a name's addresses that may be dialled.
    pub fn dialable(
        &self,
        found: impl Iterator<Item = SocketAddr>,
    ) -> Result<Vec<SocketAddr>, Refusal> {
        let permitted: Vec<_> = found.filter(|found| self.permits(found.ip())).collect();
        if permitted.is_empty() {
            return Err(Refusal::NotPublic);
        }
        Ok(permitted)
    }

    fn permits(&self, address: IpAddr) -> bool {
        let address = match address.to_canonical() {
            IpAddr::V6(long) if long.segments().starts_with(&NAT64) => {
                Ipv4Addr::from_bits(long.to_bits() as u32).into()
            }
            address => address,
        };
        let within = |networks: &[IpNet]| networks.iter().any(|network| network.contains(&address));
        within(&self.allowed) || !within(&NOT_PUBLIC)
    }
}

impl Display for Target {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(output)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(guard: &Guard, host: &str) -> Option<Refusal> {
        guard.check(&format!("http://{host}/hook")).err()
    }

    #[test]
    fn only_public_addresses_pass_however_they_are_spelt() {
        let guard = Guard::allowing(Vec::new());
        let refused = "127.0.0.1 127.1 2130706433 0x7f.0.0.1 0177.0.0.1 0 localhost LOCALHOST. \
            a.localhost 10.0.0.1 172.16.0.0 172.31.255.255 192.168.1.1 169.254.1.1 100.64.0.1 \
            224.0.0.1 255.255.255.255 public.example@10.0.0.1 [::] [::1] [fe80::1] [fd00::1] \
            [ff02::1] [::ffff:10.0.0.1] [::10.0.0.1] [64:ff9b::10.0.0.1] [2002:a00:1::] [2001::1]";
        for host in refused.split_whitespace() {
            assert_eq!(verdict(&guard, host), Some(Refusal::NotPublic), "{host}");
        }
        let public = "portal.example localhost.example 11.0.0.0 172.15.255.255 172.32.0.0 \
            100.128.0.0 223.255.255.255 [2a00::1] [::ffff:11.0.0.0] [64:ff9b::11.0.0.0]";
        for host in public.split_whitespace() {
            assert_eq!(verdict(&guard, host), None, "{host}");
        }
    }

    #[test]
    fn the_operator_opens_only_the_networks_that_are_named() {
        let guard = Guard::allowing(vec!["10.1.0.0/16".parse().unwrap()]);
        assert_eq!(verdict(&guard, "10.1.2.3"), None);
        assert_eq!(verdict(&guard, "[::ffff:10.1.2.3]"), None);
        assert_eq!(verdict(&guard, "10.2.0.0"), Some(Refusal::NotPublic));
        assert_eq!(verdict(&guard, "localhost"), Some(Refusal::NotPublic));
    }

    #[test]
    fn of_a_names_addresses_only_the_public_ones_are_dialled() {
        let guard = Guard::allowing(Vec::new());
        let [private, public] = ["10.0.0.1:0", "11.0.0.0:0"].map(|text| text.parse().unwrap());
        assert_eq!(
            guard.dialable([private, public].into_iter()),
            Ok(vec![public])
        );
        assert_eq!(
            guard.dialable([private].into_iter()),
            Err(Refusal::NotPublic)
        );
    }

    #[test]
    fn only_short_web_urls_pass() {
        let guard = Guard::allowing(Vec::new());
        let long = format!("https://portal.example/{}", "a".repeat(MAX_URL_BYTES));
        for url in [
            "x",
            "/hook",
            "file:///a",
            "ftp://portal.example",
            "http://",
            &long,
        ] {
            assert_eq!(guard.check(url).err(), Some(Refusal::Malformed), "{url}");
        }
    }
}
