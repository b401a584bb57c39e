//! Programs that must not compile. They are in `cases/`, in folders by topic.
