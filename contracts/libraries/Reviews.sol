// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {Edit} from "./Edit.sol";
import {Epochs} from "./Epochs.sol";
import {Scoring} from "./Scoring.sol";
import {Agent, Dealings, Review, Store, Vote} from "./Store.sol";

/// @title An agent's peer reviews: one per reviewer, and one per controller
/// @dev A review lies under the controller that gave it, and is found through its reviewer's controller. Only a reviewer
/// that has changed hands needs a second slot for that, which would add a fifth to the gas of every review.
library Reviews {
    struct Found {
        bool stands;
        uint8 score;
        uint32 tenure;
        address giver;
        // Whether version 1 stored it, which kept no note of who gave it.
        bool isOfVersion1;
    }

    /// @dev Call it before an agent's controller changes, so that its reviews can still be found.
    function noteHandOver(Agent storage reviewer) internal {
        if (reviewer.firstController == address(0)) reviewer.firstController = reviewer.controller;
    }

    /// @param nonce Of the signature, or `Epochs.UNSIGNED`.
    /// @return oldScore Of the review that it replaces, or zero.
    function put(Edit memory edit, bytes32 reviewerId, uint8 score, uint256 nonce) internal returns (uint8 oldScore) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        Agent storage reviewer = Store.agent(reviewerId);
        (address controller, uint32 generation) = (reviewer.controller, reviewer.generation);
        bool hasMoved = reviewer.firstController != address(0);
        bytes26 old = dealings.reviewsBy[controller].reviewer;
        // With no points there is at most a 0 from version 1, which the new review hides.
        if (hasMoved || edit.standing.peerPoints != 0 || bytes24(old) != 0) {
            (, oldScore) = remove(edit, reviewerId);
            if (_reviewerOf(dealings.reviewsBy[controller]) != 0)
                revert IAgentAttestations.ControllerHasReviewed(edit.agentDid, controller);
        }
        uint16 stamp = Epochs.takeWord(edit.agentId, reviewerId, controller, nonce, _stampIn(old), score < oldScore);
        dealings.reviewsBy[controller] = Review(bytes24(reviewerId) | bytes26(uint208(stamp)), score, generation);
        if (hasMoved) dealings.givers[reviewerId] = controller;
        edit.standing.peerPoints += score;
    }

    /// @dev Voids what a controller has signed about its review, as `Epochs.takeWord` does.
    function takeRevocation(bytes32 agentId, bytes32 reviewerId, address controller, uint256 nonce) internal {
        Review storage review = Store.dealings(agentId).reviewsBy[controller];
        uint16 stamp = Epochs.takeWord(agentId, reviewerId, controller, nonce, _stampIn(review.reviewer), true);
        review.reviewer = _reviewerOf(review) | bytes26(uint208(stamp));
    }

    function remove(Edit memory edit, bytes32 reviewerId) internal returns (bool stood, uint8 score) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        Found memory found = find(edit.agentId, reviewerId);
        if (!found.stands) return (false, 0);
        Review storage review = dealings.reviewsBy[found.giver];
        if (!found.isOfVersion1) dealings.reviewsBy[found.giver] = Review(review.reviewer ^ bytes24(reviewerId), 0, 0);
        delete dealings.reviews[reviewerId];
        edit.standing.peerPoints -= found.score;
        return (true, found.score);
    }

    function find(bytes32 agentId, bytes32 reviewerId) internal view returns (Found memory) {
        Dealings storage dealings = Store.dealings(agentId);
        Agent storage reviewer = Store.agent(reviewerId);
        address giver = reviewer.firstController;
        if (giver == address(0)) giver = reviewer.controller;
        else if (dealings.givers[reviewerId] != address(0)) giver = dealings.givers[reviewerId];

        Review storage review = dealings.reviewsBy[giver];
        if (_reviewerOf(review) == bytes24(reviewerId)) return Found(true, review.score, review.tenure, giver, false);
        Vote storage old = dealings.reviews[reviewerId];
        return Found(old.cast, old.score, old.tenure, giver, true);
    }

    /// @dev Whether a review stands, and its reviewer is still unbarred, in the same hands, and not the agent's own.
    function isSound(bytes32 agentId, bytes32 reviewerId, Found memory found) internal view returns (bool) {
        Agent storage reviewer = Store.agent(reviewerId);
        return
            found.stands &&
            found.tenure == reviewer.generation &&
            found.giver == reviewer.controller &&
            found.giver != Store.agent(agentId).controller &&
            reviewer.standing.state == IAgentTrustRegistry.AgentState.Active &&
            Scoring.isDelegated(reviewer.standing);
    }

    /// @dev Whether a review from version 1 was followed by another from its controller.
    function isSuperseded(bytes32 agentId, bytes32 reviewerId, Found memory found) internal view returns (bool) {
        bytes24 latest = _reviewerOf(Store.dealings(agentId).reviewsBy[found.giver]);
        return latest != 0 && latest != bytes24(reviewerId);
    }

    /// @dev Version 2 kept two more bytes of the id here. They read as the stamp of some early epoch, which does no harm.
    function _stampIn(bytes26 reviewer) private pure returns (uint16) {
        return uint16(uint208(reviewer));
    }

    function _reviewerOf(Review storage review) private view returns (bytes24) {
        return bytes24(review.reviewer);
    }
}
